export default [
  {
    rules: {
      eqeqeq: "warn",
      "no-unused-vars": "warn",
      "no-var": "error",
      "object-shorthand": "error",
      "prefer-const": "error",
    },
  },
];

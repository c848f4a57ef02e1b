import type { Rule } from "eslint";

type Schema = Rule.RuleMetaData["schema"];

export function takesNoOptions(schema: Schema): boolean {
  return Array.isArray(schema) && schema.length === 0;
}

/** The schema of the options that suit every rule that takes any. */
export function joinSchemas(schemas: Schema[]): Schema {
  const strict = schemas.filter((schema) => schema && !takesNoOptions(schema));
  const distinct = [...new Map(strict.map((schema) => [JSON.stringify(schema), schema])).values()];
  if (distinct.length === 1) return distinct[0];
  if (distinct.length > 1) return { type: "array", allOf: distinct.map(toBranch) };
  if (schemas.includes(false)) return false;
  // No schema means any options to ESLint 8, and none to later versions.
  return schemas.includes(undefined) ? undefined : [];
}

function toBranch(schema: Schema, index: number): object {
  const whole = Array.isArray(schema)
    ? { type: "array", items: schema, maxItems: schema.length }
    : schema;
  // References start at the root of the schema, which is now two levels further up.
  return JSON.parse(JSON.stringify(whole), (key, value: unknown) =>
    key === "$ref" && typeof value === "string"
      ? value.replace(/^#(?=\/|$)/, `#/allOf/${index}`)
      : value,
  ) as object;
}

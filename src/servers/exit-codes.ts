/** The launcher ends with this when it refuses a file. Its last line of output says which. */
export const EXIT_REFUSED = 77;

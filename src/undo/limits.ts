/** In a larger project, commands are not recorded. */
export const MAX_PROJECT_FILES = 100_000;
/** Files past this total are noticed but not copied. */
export const MAX_MIRROR_BYTES = 1024 * 1024 * 1024;

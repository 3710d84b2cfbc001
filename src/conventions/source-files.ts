// Which files are the application's own code.

/** Type declarations and minified code. */
export const SKIPPED_FILE = /\.(d|min)\.[cm]?[jt]sx?$/;
/** Installed packages, build output and the folders of tools. */
export const SKIPPED_FOLDER = /^(node_modules|dist|\..*)$/;
/** Build output at the top of a package. Deeper in it, these are ordinary names. */
export const OUTPUT_FOLDER = /^(build|out|coverage)$/;

export const TEST_FILE = /\.(test|spec)\.[cm]?[jt]sx?$/;
export const TEST_FOLDER = /^(tests?|__tests__|__mocks__)$/;

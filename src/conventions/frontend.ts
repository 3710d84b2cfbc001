// What names in a frontend suggest, and where CARE keeps its pages.

/** The start of a path, up to the folder of the pages. It counts only where no import shows that folder. */
export const DASHBOARD_FOLDER = /^.*?(?:^|\/)dashboard\//i;

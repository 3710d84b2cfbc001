// How a guide sets out its table of rights.

/** The heading above the table in CARE's guide. */
export const GUIDE_HEADING = /^[#\s]*Current Rights[#\s]*$/im;

/** The titles of the two columns that are compared. */
export const GUIDE_COLUMNS = { right: /^\W*(right|name|permission)/i, roles: /role/i };

/** A word in the column of roles that names none. */
export const NO_ROLE = /^(none|nobody|only|and|[-–—]*)$/i;

/** A right or a check whose holders get less, such as `readOnly` or `isBanned`. */
export const RESTRICTING_NAME =
  /read.?only|restrict|ban(ned)?\b|block|suspend|limit|den(y|ied)|lock|disabled|guest|demo\b|(^|\W)(no|not|cannot)[A-Z_-]/i;

// A byte is coded as digits of base 16, and a common byte takes fewer. That saves a third of the time
// that two digits for each would take. The code starts with a list of the commonest bytes of each kind.
//
//   Place in the list     Digits
//   0 to 11               the place
//   12 to 59              12, 13 or 14, and then one more
//   not in the list       15, and then the byte's two halves

export const SHORT: u32 = 12;
export const ESCAPE: u32 = 15;
export const LISTED: u32 = SHORT + 16 * (ESCAPE - SHORT);

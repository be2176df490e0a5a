import { Vector } from '../linalg/vector';

/** The value at t of a schedule, stored as its length, 1 if it is linear, its times and its values. */
export function schedule(table: Vector, t: f64): f64 {
  const length = <i32>table[0];
  const times = table.from(2);
  const values = times.from(length);
  let low = 0;
  let high = length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle;
  }
  if (table[1] == 0 || high == length || t <= times[low]) return values[low];
  const share = (t - times[low]) / (times[high] - times[low]);
  return values[low] + share * (values[high] - values[low]);
}

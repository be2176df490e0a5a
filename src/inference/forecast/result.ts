/** The median and the 95% band of a new observation: at a column's own times, and on to the horizon. */
export interface Forecast {
  readonly t: Float64Array;
  readonly median: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Means over the held-out values. */
export interface Score {
  /** The absolute error of the median. */
  readonly mae: number;
  /** The share that lies within the 95% band. */
  readonly coverage: number;
  /** The weighted interval score, in the data's units. Lower is better. */
  readonly wis: number;
}

export interface Scores extends Score {
  /** How many values were held out. */
  readonly points: number;
  /** Those of a forecast that repeats the last fitted value, with the spread of the changes before it. */
  readonly naive: Score;
}

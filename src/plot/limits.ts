/** How much one figure holds. A figure that leaves something out says so in a note. */
export const PLOT_LIMITS = {
  /** The least width and height, and the greatest of either, in pixels. */
  narrowest: 240,
  lowest: 100,
  largest: 20_000,
  /** The panels that are drawn unless `show` names them. */
  panels: 48,
  /** The groups that get a line in one panel, and the cells of a figure's heat maps of groups. */
  groupLines: 24,
  heatCells: 40_000,
  /** The bars of one chart. */
  bars: 40,
  /** The entries of a legend. */
  legend: 48,
  /** The compartments and the arrows of a flow diagram. */
  boxes: 200,
  arrows: 1000,
  /** The names, numbers and operators of one equation that a diagram is read from, and of all. */
  equation: 2000,
  equations: 50_000,
} as const;

export const INK = '#1f2328';
export const MUTED = '#59636e';
export const RULE = '#8c959f';
export const GRID = '#e7eaee';
export const PAPER = '#ffffff';

/** Okabe and Ito's colours, with grey for their yellow, which is too faint for a line. */
export const BLUE = '#0072b2';
export const RED = '#d55e00';
export const GREEN = '#009e73';
const COLOURS = [BLUE, RED, GREEN, '#e69f00', '#cc79a7', '#56b4e9', '#222222', '#999999'];
const DASHES = [undefined, '7 4', '1.5 3.5', '9 3 1.5 3', '14 4', '4 3 4 7'];

export const DISTINCT_COLOURS = COLOURS.length;

export interface Pen {
  readonly colour: string;
  readonly dash?: string;
  readonly width?: number;
}

/** The pen of the i-th of several things. When the colours run out, they come again with dashes. */
export const pen = (i: number): Pen => ({
  colour: COLOURS[i % COLOURS.length],
  dash: DASHES[Math.floor(i / COLOURS.length) % DASHES.length],
});

/** From a share between 0 and 1 to a colour. Lightness changes steadily, so order survives in grey. */
export type Ramp = (share: number) => string;

function blend(stops: readonly number[], share: number): string {
  const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const i = Math.min(Math.floor(place), stops.length - 2);
  const channels = [16, 8, 0].map((shift) => {
    const [a, b] = [(stops[i] >> shift) & 255, (stops[i + 1] >> shift) & 255];
    return Math.round(a + (b - a) * (place - i));
  });
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

/** By van der Walt and Smith (CC0), at nine even steps. */
const VIRIDIS = [
  0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725,
];
export const viridis: Ramp = (share) => blend(VIRIDIS, share);

/** For probabilities, which fade into the paper as they vanish. */
export const blues: Ramp = (share) =>
  blend([0xf8fbfe, 0xd3e7f5, 0x7fb9df, 0x0f6aab, 0x071d40], share);

/** The pen of the i-th of `count` things in order. It stops short of the ramp's faint end. */
export const rankedPen = (i: number, count: number): Pen => ({
  colour: count > 1 ? viridis((0.85 * i) / (count - 1)) : BLUE,
});

/** SIR in a million, with any changes. `contact` multiplies S · I / 10⁶. */
export const sir = ({ contact = 0.3, compartments, flows = [], ...rest } = {}) => ({
  compartments: { S: 999990, I: 10, R: 0, ...compartments },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: `${contact} * S * I / 1e6` },
    { name: 'recovery', from: 'I', to: 'R', rate: '0.1 * I' },
    ...flows,
  ],
  infected: ['I'],
  ...rest,
});

export const vaccinated = (rate) =>
  sir({ compartments: { V: 0 }, flows: [{ from: 'S', to: 'V', rate }] });

export const ADAPTIVE = ['auto', 'rk45', 'stiff'];

import { Input } from '../model/input.js';
import { withChainMachine } from '../wasm/chain.js';

/**
 * E(z) = Σ z^k / Γ(αk + β) for real z, with α from 0.001 to 50 and β from −50 to 50. The solution of
 * D^α y = λy from y(0) = 1 is `mittagLeffler(α, 1, λ * t ** α)`. Like `Math.exp`, it overflows to Infinity.
 */
export function mittagLeffler(alpha: number, beta: number, z: number): number {
  const input = Input.options({ alpha, beta, z }, ['alpha', 'beta', 'z']);
  input.get('alpha').number('a number from 0.001 to 50', (value) => value >= 0.001 && value <= 50);
  input.get('beta').number('a number from -50 to 50', (value) => Math.abs(value) <= 50);
  input.get('z').number();
  return withChainMachine(({ core }) => core.mittagLeffler(alpha, beta, z));
}

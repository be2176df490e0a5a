// The package's own entry would bring in all its generators, and Node's crypto module.
declare module 'seedrandom/lib/tychei.js' {
  export default function tychei(seed: string): { int32(): number };
}

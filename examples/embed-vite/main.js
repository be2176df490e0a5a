import { defineModel, ensemble } from 'epifrac';
import { plot } from 'epifrac/plot';

const school = defineModel({
  name: 'School',
  timeUnit: 'day',
  compartments: { S: 762, I: 1, R: 0 },
  parameters: { beta: 1.7, gamma: 0.45 },
  flows: [
    { from: 'S', to: 'I', rate: 'beta * S * I / (S + I + R)' },
    { from: 'I', to: 'R', rate: 'gamma * I' },
  ],
  infected: ['I'],
  until: 30,
});

const [slider, status, figure] = ['input', 'p', '#figure'].map((it) => document.querySelector(it));
let controller;

async function redraw() {
  // Cancelling the earlier ensemble keeps it from finishing after this one.
  controller?.abort();
  const { signal } = (controller = new AbortController());
  status.textContent = 'Running…';
  try {
    const parameters = { beta: slider.valueAsNumber };
    const result = await ensemble(school, { parameters, runs: 2000, seed: 1, workers: 2, signal });
    figure.innerHTML = plot(result, { show: ['I'] });
    const finding = `On average ${result.final.R.mean.toFixed(1)} pupils have had it by day 30.`;
    status.textContent = [finding, ...result.warnings].join(' ');
  } catch (error) {
    if (signal.aborted) return;
    figure.replaceChildren();
    status.textContent = error.message;
  }
}

slider.addEventListener('change', redraw);
redraw();

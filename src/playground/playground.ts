// Joins the parts. Every control changes the settings, and all that is shown follows from them.
import type { Fit, Model } from '../index.js';
import type { Address } from './address.js';
import { Editor } from './controls/editor.js';
import { acceptFiles } from './controls/files.js';
import { FitForm } from './controls/fit-form.js';
import { navigation, showPane } from './controls/navigation.js';
import { runControls } from './controls/run.js';
import { figureTools } from './controls/tools.js';
import { ValueControls } from './controls/values.js';
import { byId } from './dom.js';
import { analysisPanel } from './results/analysis.js';
import { estimatesPanel } from './results/estimates.js';
import { FigurePanel, type Message } from './results/figure-panel.js';
import { afterEdit, readModel, type State } from './state.js';
import { AS_WRITTEN, type Settings, type Update } from './settings.js';
import { TaskRunner } from './work/task-runner.js';
import { analysisTask, figureTask, withEstimates, type Drawable } from './work/tasks.js';

export class Playground {
  private state!: State;
  /** The last model without an error, which an edit is compared with. */
  private lastValid?: Model;

  // Each has a worker of its own, so that a slow analysis never holds up the figure.
  private readonly figure = new TaskRunner(() => this.showResults());
  private readonly analysis = new TaskRunner(() => this.showResults());

  private readonly update: Update = (change) => {
    const settings = { ...this.state.settings, ...change };
    const isSameText = settings.model === this.state.settings.model;
    const parsed = isSameText ? this.state : readModel(settings.model);
    this.change({ ...parsed, settings });
  };

  private readonly editor = new Editor((text) => this.edit(text));
  private readonly fitForm = new FitForm(() => this.update({ view: 'fit' }));
  private readonly values = new ValueControls(this.update);
  private readonly figurePanel = new FigurePanel(() => this.showResults());
  private readonly showNavigation = navigation(this.update);
  private readonly showRun = runControls(this.update);
  private readonly showTools = figureTools(
    this.update,
    () => this.figure.status.outcome as Drawable,
  );
  private readonly showAnalysis = analysisPanel();
  private readonly showEstimates = estimatesPanel();

  constructor(
    private readonly address: Address,
    settings: Settings,
  ) {
    acceptFiles({
      model: (model) => this.update({ ...AS_WRITTEN, hidden: [], model }),
      data: (name, bytes) => this.fitForm.load(name, bytes),
    });
    byId('share').onclick = () => void address.copy(this.state.settings, byId('share'));
    byId('cancel').onclick = () => this.cancel();
    byId('adopt').onclick = () => {
      const fitted = withEstimates(this.state.settings, this.fit as Fit);
      this.update({ ...fitted, view: 'fractional' });
    };
    this.open(settings);
  }

  /** Shows the settings of a link. */
  open(settings: Settings): void {
    this.lastValid = undefined;
    this.show({ ...readModel(settings.model), settings });
    showPane(this.state.model ? 'sliders' : 'text');
  }

  /** The fit to the present settings and data, once it is done. */
  private get fit(): Fit | undefined {
    const { phase, outcome } = this.figure.status;
    return phase === 'done' && outcome.kind === 'fit' ? outcome.result : undefined;
  }

  private edit(text: string): void {
    const parsed = readModel(text);
    const typed = { ...this.state.settings, model: text };
    const settings = parsed.model ? afterEdit(typed, this.lastValid, parsed.model) : typed;
    this.change({ ...parsed, settings });
  }

  private change(state: State): void {
    this.address.writeSoon(state.settings);
    this.show(state);
  }

  private show(state: State): void {
    const { settings, model } = (this.state = state);
    const plan = model && settings.view === 'fit' ? this.fitForm.plan(model) : undefined;
    this.figure.request(model && figureTask(settings, model, plan));
    this.showNavigation(state);
    this.editor.show(state);
    this.showTools(state);
    if (model) {
      this.lastValid = model;
      this.showRun(settings, model);
      this.values.show(settings, model);
    }
    this.showResults();
  }

  private showResults(): void {
    const { settings, model } = this.state;
    // Beside a fit, R0 is that of the estimates and not of the first guess.
    const basis =
      settings.view === 'fit' ? this.fit && withEstimates(settings, this.fit) : settings;
    this.analysis.request(model && basis && analysisTask(basis));
    this.figurePanel.show(this.figure.status, settings, this.message());
    this.showEstimates(this.figure.status);
    this.showAnalysis(this.analysis.status);
  }

  private cancel(): void {
    for (const runner of [this.analysis, this.figure]) {
      if (runner.status.phase === 'working') runner.cancel();
    }
    byId('remedy').focus();
  }

  private retry(): void {
    for (const runner of [this.analysis, this.figure]) {
      if (runner.status.phase === 'cancelled') runner.retry();
    }
  }

  /** Why there is no figure. */
  private message(): Message | undefined {
    const { status } = this.figure;
    if (this.state.error) {
      const reveal = (): void => {
        showPane('text');
        this.editor.reveal();
      };
      const { line } = this.state.error.place;
      const text = `The model has an error${line ? ` in line ${line}` : ''}.`;
      return { text, isError: true, remedy: ['Go to the error', reveal] };
    }
    if (status.phase === 'failed') return { text: status.failure, isError: true };
    if (status.phase === 'cancelled') {
      return { text: 'The run was cancelled.', remedy: ['Run again', () => this.retry()] };
    }
    if (status.phase !== 'idle') return undefined;
    const { failure, hint } = this.fitForm;
    const remedy = ['Choose a file…', () => byId('file').click()] as const;
    return { text: failure ?? hint, isError: failure !== undefined, remedy };
  }
}

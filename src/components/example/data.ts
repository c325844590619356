/** What the build hands to an example's script, as JSON in the page. */
import type { Selection } from '../listing/outline.ts';
import type { Engine, PanelOptions, Settings } from '../panel/panel.ts';

export interface FileData extends Selection {
  file: string;
  text: string;
  /** The line at which the editor opens. */
  line: number;
  changesOnly?: boolean;
  columns?: boolean;
}

export interface PanelData {
  options: PanelOptions;
  prerendered?: unknown;
}

export interface ExampleData {
  id: string;
  title: string;
  /** The program, then any library file that is shown with it. */
  files: FileData[];
  settings: Settings;
  panels: Partial<Record<Engine, PanelData>>;
}

import type { Editor, EditorOptions } from './editor.ts';

const MAX_ROWS = 22;

export default function createTextArea(container: HTMLElement, options: EditorOptions): Editor {
  const area = document.createElement('textarea');
  area.className = 'gp-textarea';
  area.value = options.text;
  area.rows = Math.min(MAX_ROWS, options.text.split('\n').length + 1);
  area.wrap = 'off';
  area.spellcheck = false;
  area.ariaLabel = `The text of ${options.file}`;
  // A phone would otherwise capitalise and "correct" the code.
  for (const name of ['autocapitalize', 'autocorrect', 'autocomplete']) {
    area.setAttribute(name, 'off');
  }
  area.addEventListener('input', () => options.onChange(area.value));
  area.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) options.onSubmit();
  });
  container.append(area);

  function goTo(line: number): void {
    const above = area.value.split('\n').slice(0, line - 1);
    const offset = above.join('').length + above.length;
    area.setSelectionRange(offset, offset);
    area.scrollTop = Math.max(0, line - 2) * parseFloat(getComputedStyle(area).lineHeight);
  }

  goTo(options.line);
  return {
    hint: '',
    setText: (text) => void (area.value = text),
    // A text area cannot colour a line. Results and errors name their lines in words.
    mark: () => {},
    showError: (error) => void (area.ariaInvalid = String(error !== null)),
    focus(line) {
      if (line) goTo(line);
      area.focus();
    },
    dispose: () => area.remove(),
  };
}

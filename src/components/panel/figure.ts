import { html, type Content, type Html } from './html.ts';

export interface Figure {
  /** The downloaded file's name, without `.svg`. */
  name: string;
  /** What the picture shows, in a sentence. */
  caption: Content;
  /**
   * One `<svg>` with a `viewBox`, a `width`, a `height` and an `aria-label`. Give it `role="img"`,
   * or `role="group"` if its parts take focus. Style it by class: a download keeps the styles.
   */
  picture: Html;
  /** The same facts as a list or a table. */
  text: Content;
}

/** A picture with its caption, its text form and a download button. It works on any page. */
export function figure({ name, caption, picture, text }: Figure): Html {
  return html`<figure class="gp-figure not-content">
    <div class="gp-figure-picture gp-scroll" tabindex="0">${picture}</div>
    <div class="gp-figure-foot">
      <details class="gp-figure-text">
        <summary>As text</summary>
        <div class="gp-scroll" tabindex="0">${text}</div>
      </details>
      <button type="button" class="gp-link-button gp-needs-js" data-download-svg="${name}">
        Download SVG
      </button>
    </div>
    <figcaption>${caption}</figcaption>
  </figure>`;
}

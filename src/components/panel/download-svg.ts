/** What a picture takes from the page's style sheets, and must carry with it when it leaves. */
const PROPERTIES = [
  'display',
  'visibility',
  'opacity',
  'color',
  'fill',
  'fill-opacity',
  'stroke',
  'stroke-width',
  'stroke-opacity',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
  'paint-order',
  'marker-start',
  'marker-end',
  'font-family',
  'font-size',
  'font-style',
  'font-weight',
  'text-anchor',
  'text-decoration-line',
  'dominant-baseline',
];

function standalone(picture: SVGSVGElement): string {
  const copy = picture.cloneNode(true) as SVGSVGElement;
  const originals = [picture, ...picture.querySelectorAll('*')];
  const copies = [copy, ...copy.querySelectorAll<SVGElement>('*')];
  originals.forEach((original, index) => {
    const style = getComputedStyle(original);
    for (const name of PROPERTIES) {
      copies[index].style.setProperty(name, style.getPropertyValue(name));
    }
  });
  copy.style.background = getComputedStyle(document.body).backgroundColor;
  return new XMLSerializer().serializeToString(copy);
}

export function downloadSvg(picture: SVGSVGElement, name: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([standalone(picture)], { type: 'image/svg+xml' }));
  link.download = `${name.replace(/[^\w.+-]+/g, '-')}.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

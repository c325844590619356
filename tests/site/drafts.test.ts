import { beforeEach, expect, test, vi } from 'vitest';
import { Drafts } from '../../src/components/share/drafts.ts';

function storage(items = new Map<string, string>()) {
  return {
    items,
    get length() {
      return items.size;
    },
    key: (index: number) => [...items.keys()][index] ?? null,
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, value: string) => void items.set(key, value),
    removeItem: (key: string) => void items.delete(key),
    clear: () => items.clear(),
  };
}

let local: ReturnType<typeof storage>;

beforeEach(() => {
  local = storage();
  let now = 0;
  vi.spyOn(Date, 'now').mockImplementation(() => ++now);
});

function openTab(session = storage(), place = '/page/#example') {
  const drafts = new Drafts(place, { local: () => local, session: () => session });
  return {
    drafts,
    shown: drafts.resume()?.source.text,
    type: (text: string) => drafts.save({ file: 'a.ts', text }),
    reload: () => openTab(session, place),
    duplicate: () => openTab(storage(new Map(session.items)), place),
  };
}

const saved = () =>
  openTab()
    .drafts.all()
    .map((draft) => draft.source.text);

test('an edit survives a reload and a new visit, as one record', () => {
  const tab = openTab();
  tab.type('one');
  tab.reload().type('two');
  const later = openTab();
  expect(later.shown).toBe('two');
  later.type('three');
  expect(saved()).toEqual(['three']);
});

test('two tabs keep their own edits', () => {
  const [first, second] = [openTab(), openTab()];
  first.type('first');
  second.type('second');
  expect([first.reload().shown, second.reload().shown]).toEqual(['first', 'second']);
  expect(saved()).toEqual(['second', 'first']);
});

test.each(['edits', 'resets'])('a tab defends its edit when another %s it', (action) => {
  const first = openTab();
  first.type('first');
  const second = openTab();
  if (action === 'edits') second.type('second');
  else second.drafts.discard();
  first.drafts.defend();
  expect(saved()).toContain('first');
});

test('a duplicate does not remove what its twin wrote later', () => {
  const first = openTab();
  first.type('shared');
  const twin = first.duplicate();
  first.type('first');
  twin.type('twin');
  expect(saved()).toEqual(['twin', 'first']);
});

test('a tab that only looked does not undo a reset', () => {
  const first = openTab();
  first.type('first');
  const onlooker = openTab();
  first.drafts.discard();
  onlooker.drafts.defend();
  expect(saved()).toEqual([]);
  expect(first.reload().shown).toBeUndefined();
});

test('editing or resetting a link’s text leaves the earlier edit alone', () => {
  const tab = openTab();
  tab.type('mine');
  tab.drafts.adopt(undefined);
  tab.type('from the link');
  expect(saved()).toEqual(['from the link', 'mine']);
  tab.drafts.discard();
  expect(saved()).toEqual(['mine']);
});

test('examples whose anchors start alike do not share drafts', () => {
  openTab(storage(), '/page/#example-b').type('other');
  expect(openTab().shown).toBeUndefined();
});

test('full storage is reported, and costs no earlier edit', () => {
  openTab().type('earlier');
  const tab = openTab();
  local.setItem = () => {
    throw new DOMException('', 'QuotaExceededError');
  };
  expect(tab.type('later')).toBe('full');
  expect(saved()).toEqual(['earlier']);
});

test('blocked storage is reported, and nothing throws', () => {
  const blocked = () => {
    throw new DOMException('', 'SecurityError');
  };
  const drafts = new Drafts('/page/#example', { local: blocked, session: blocked });
  expect(drafts.resume()).toBeUndefined();
  expect(drafts.save({ file: 'a.ts', text: '' })).toBe('blocked');
  drafts.defend();
  drafts.discard();
});

test('a version 1 record is read, and any other is left where it is', () => {
  const record = '{"version":1,"savedAt":5,"source":{"file":"a.ts","text":"old"}}';
  local.setItem('graceperiod:draft:/page/#example:1', record);
  local.setItem('graceperiod:draft:/page/#example:2', record.replace('1', '2'));
  local.setItem('graceperiod:draft:/page/#example:3', '{"ver');
  const tab = openTab();
  expect(tab.shown).toBe('old');
  tab.type('new');
  expect(saved()).toEqual(['new']);
  expect(local.length).toBe(3);
});

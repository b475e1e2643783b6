import { messageOf } from '../../../hal/errors.js';
import type { Files } from '../../../hal/files.js';
import type { Log } from '../../../hal/log.js';
import { factoryState, FORMAT_VERSION, parseStored, type Stored, type StoredFile } from './format.js';

/** The same state twice, the second for when the card damages the first. */
const COPIES = ['state.json', 'state.backup.json'];
const UNFINISHED = 'state.new';

/** After a power cut at any moment, the files hold the old state or the new one. */
export class StateFile {
  private file: StoredFile = { version: FORMAT_VERSION };
  /** Each field as it was read or last written. One that has not changed goes back to the file untouched. */
  private known = new Map<string, string>();
  private needsRepair = false;

  constructor(
    private readonly files: Files,
    private readonly log: Log,
  ) {}

  async load(): Promise<Stored> {
    for (const name of COPIES) {
      try {
        const bytes = await this.files.read(name);
        if (!bytes) continue;
        const { file, stored } = parseStored(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
        this.file = file;
        this.known = textsOf(stored);
        return stored;
      } catch (error) {
        this.log.warn(
          { file: name, problem: messageOf(error).slice(0, 200) },
          'stored state is damaged, and set aside',
        );
        this.needsRepair = true;
        await this.files.rename(name, `${name}.damaged`).catch(() => false);
      }
    }
    return factoryState();
  }

  /** Writes nothing if nothing has changed. One call at a time. */
  async save(stored: Stored): Promise<void> {
    const texts = textsOf(stored);
    const changed = [...texts].filter(([field, text]) => text !== this.known.get(field));
    if (changed.length === 0 && !this.needsRepair) return;
    const file = { ...this.file, ...Object.fromEntries(changed.map(([field, text]) => [field, JSON.parse(text)])) };
    const bytes = new TextEncoder().encode(JSON.stringify(file));
    for (const name of COPIES) {
      await this.files.write(UNFINISHED, bytes);
      await this.files.rename(UNFINISHED, name);
    }
    this.file = file;
    this.known = texts;
    this.needsRepair = false;
  }
}

function textsOf(stored: Stored): Map<string, string> {
  return new Map(Object.entries(stored).map(([field, value]) => [field, JSON.stringify(value)]));
}

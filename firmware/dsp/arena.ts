import { readFileSync } from 'node:fs';

const PAGE_BYTES = 65_536;
/** Kernels are compiled for this limit. Pages cost nothing until they are touched. */
const MAX_PAGES = 4096;
const VECTOR_BYTES = 16;

const modules = new Map<string, WebAssembly.Module>();

/**
 * The memory that a group of kernels works in. Blocks allocate from it when they are built, and pass the
 * `byteOffset` of their arrays to kernels as pointers. The memory is of the shared kind, whose views survive growth.
 *
 * Arrays start zeroed and aligned, and are followed by a spare vector, so a kernel may round its count up.
 */
export class Arena {
  private readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  private readonly instances = new Map<string, unknown>();
  private used = 1024;

  /** The exports of a kernel file, such as `new URL('./kernels/fft.wasm', import.meta.url)`. */
  load<Kernel>(file: URL): Kernel {
    if (!this.instances.has(file.href)) {
      const module = modules.get(file.href) ?? new WebAssembly.Module(readFileSync(file));
      modules.set(file.href, module);
      this.instances.set(file.href, new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports);
    }
    return this.instances.get(file.href) as Kernel;
  }

  uint8(length: number): Uint8Array {
    const at = this.reserve(length);
    return new Uint8Array(this.memory.buffer, at, length);
  }

  int8(length: number): Int8Array {
    const at = this.reserve(length);
    return new Int8Array(this.memory.buffer, at, length);
  }

  int16(length: number): Int16Array {
    const at = this.reserve(2 * length);
    return new Int16Array(this.memory.buffer, at, length);
  }

  int32(length: number): Int32Array {
    const at = this.reserve(4 * length);
    return new Int32Array(this.memory.buffer, at, length);
  }

  /** Returns a function that frees everything allocated from now on, for blocks that depend on a signal's mode. */
  checkpoint(): () => void {
    const used = this.used;
    return () => {
      new Uint8Array(this.memory.buffer).fill(0, used, this.used);
      this.used = used;
    };
  }

  private reserve(bytes: number): number {
    const at = this.used;
    this.used += (Math.ceil(bytes / VECTOR_BYTES) + 1) * VECTOR_BYTES;
    const missing = this.used - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    return at;
  }
}

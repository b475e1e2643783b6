import { PNG } from 'pngjs';
import { Random } from '../random.js';
import { seedFrom } from '../timeline.js';

const WIDTH = 320;
const HEIGHT = 240;
const SKY_BANDS = 10;
const RIDGES = 3;

type Colour = number[];

/** The top of the sky, the horizon, the sun and the nearest hills. */
const PALETTES: Colour[][] = [
  [
    [44, 38, 92],
    [250, 150, 96],
    [255, 232, 168],
    [26, 20, 48],
  ],
  [
    [36, 104, 178],
    [196, 230, 240],
    [255, 250, 220],
    [18, 66, 58],
  ],
  [
    [8, 16, 44],
    [58, 96, 148],
    [236, 240, 250],
    [4, 10, 24],
  ],
  [
    [104, 60, 128],
    [252, 196, 170],
    [255, 246, 226],
    [48, 24, 66],
  ],
];

const blend = (from: Colour, to: Colour, share: number): Colour => from.map((part, i) => part + share * (to[i] - part));

/** A landscape with a radio mast, as a 320 × 240 PNG. Flat colours keep it under 2 kB: a few seconds on the air. */
export function drawSlide(seed: number): Uint8Array {
  const random = new Random(seedFrom(seed));
  const [zenith, horizon, sunlight, ground] = PALETTES[seed & 3];
  const sun = { x: random.uniform(50, 130), y: random.uniform(70, 120) };
  const ridges = Array.from({ length: RIDGES }, (_, ridge) => {
    const [slow, fast] = [random.uniform(0, 7), random.uniform(0, 7)];
    const level = 150 + 28 * ridge;
    return Array.from({ length: WIDTH }, (_, x) => level + 12 * Math.sin(x / 55 + slow) + 4 * Math.sin(x / 21 + fast));
  });
  const mast = { x: 200 + random.integer(70), y: 85 };

  function colourAt(x: number, y: number): Colour {
    const ridge = ridges.findLastIndex((heights) => y > heights[x]);
    const [across, down] = [Math.abs(x - mast.x), y - mast.y];
    if (ridge < RIDGES - 1 && down >= 0 && across <= down / 22) return ground;
    if (ridge >= 0) return blend(horizon, ground, (ridge + 1.5) / (RIDGES + 0.5));
    const ring = Math.hypot(across, down) / 13;
    const inWave = ring > 1 && ring < 4 && ring % 1 < 0.2 && Math.abs(down) < 0.7 * across;
    if (inWave || Math.hypot(x - sun.x, y - sun.y) < 24) return sunlight;
    return blend(zenith, horizon, Math.min(1, Math.floor(y / 15) / SKY_BANDS));
  }

  const image = new PNG({ width: WIDTH, height: HEIGHT });
  for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
    image.data.set(colourAt(pixel % WIDTH, Math.floor(pixel / WIDTH)), 4 * pixel);
    image.data[4 * pixel + 3] = 255;
  }
  return PNG.sync.write(image, { colorType: 2, filterType: 0, deflateStrategy: 0 });
}

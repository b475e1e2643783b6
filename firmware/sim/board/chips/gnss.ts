import { KMH_PER_KNOT, nmeaChecksum } from '../../../../drivers/gnss/nmea.js';
import type { Clock } from '../../../../hal/clock.js';
import type { Air } from '../../air/air.js';
import type { Waypoint } from '../../air/description.js';
import { Socket } from '../socket.js';

const KM_PER_DEGREE = 111.2;

/** A satellite receiver that follows the air's route. Without a route it sees no satellites. */
export class GnssModel {
  readonly socket = new Socket();
  private nextSecond = 1;

  constructor(
    private readonly clock: Clock,
    private readonly air: Air,
  ) {}

  step(): void {
    if (this.clock.nowMs() < 1000 * this.nextSecond) return;
    const second = Math.floor(this.clock.nowMs() / 1000);
    this.nextSecond = second + 1;
    const body = this.recommendedMinimum(second);
    this.socket.send(Buffer.from(`$${body}*${nmeaChecksum(body).toString(16).toUpperCase().padStart(2, '0')}\r\n`));
  }

  private recommendedMinimum(seconds: number): string {
    const { route, startUtcMs } = this.air;
    if (route.length === 0) return 'GNRMC,,V,,,,,,,,,,N';
    const { latitude, longitude, kmh } = placeOn(route, seconds);
    const [year, month, day, ...time] = new Date(startUtcMs + 1000 * seconds).toISOString().slice(2, -2).split(/[-T:]/);
    const position = [angle(latitude, 2), latitude < 0 ? 'S' : 'N', angle(longitude, 3), longitude < 0 ? 'W' : 'E'];
    return `GNRMC,${time.join('')},A,${position},${(kmh / KMH_PER_KNOT).toFixed(1)},,${day}${month}${year},,,A`;
  }
}

function placeOn(route: readonly Waypoint[], seconds: number): { latitude: number; longitude: number; kmh: number } {
  const next = route.findIndex((waypoint) => waypoint.seconds > seconds);
  if (next <= 0) return { ...route[next === 0 ? 0 : route.length - 1], kmh: 0 };
  const [from, to] = route.slice(next - 1);
  const [north, east] = [to.latitude - from.latitude, to.longitude - from.longitude];
  const part = (seconds - from.seconds) / (to.seconds - from.seconds);
  const km = KM_PER_DEGREE * Math.hypot(north, east * Math.cos((from.latitude * Math.PI) / 180));
  const kmh = (3600 * km) / (to.seconds - from.seconds);
  return { latitude: from.latitude + part * north, longitude: from.longitude + part * east, kmh };
}

/** As dddmm.mmmm. */
function angle(degrees: number, digits: number): string {
  const minutes = Math.round(Math.abs(degrees) * 600_000) / 10_000;
  return String(Math.floor(minutes / 60)).padStart(digits, '0') + (minutes % 60).toFixed(4).padStart(7, '0');
}

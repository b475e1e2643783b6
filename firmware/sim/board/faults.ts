/** What can be made to go wrong on a virtual board. */
export const FAULTS = [
  // Every transfer on every I2C bus fails.
  'i2c',
  // The tuners' supply dips, and their chips forget everything.
  'supply',
  // The sound cards drop what they capture.
  'overrun',
  // The displays are unplugged, and come back in their reset state.
  'display',
  // The `rtl_tcp` servers die, and are started again.
  'rtl_tcp',
  // The GNSS receiver is unplugged.
  'serial',
] as const;

export type Fault = (typeof FAULTS)[number];

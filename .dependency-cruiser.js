/** `from` may import, of our own code, only what `allowed` matches. */
const only = (name, from, allowed) => ({
  name,
  severity: 'error',
  from: { path: `^(${from})` },
  to: { path: '^(firmware|drivers|hal|ui|test)/', pathNot: `^(${allowed.join('|')})` },
});

const GROUND = ['hal/', 'firmware/dsp/', 'firmware/fec/'];
const BEARER_CONTRACT = 'firmware/bearers/(bearer|alternatives)\\.ts';
const RADIO_CONTRACT = 'firmware/radio/(state|commands)\\.ts';
const DRIVER_CONTRACTS = 'drivers/(tuners/tuner|displays/display|inputs/input)\\.ts';
const CONTENT = ['firmware/audio/format\\.ts', 'firmware/data/content\\.ts'];

export default {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-missing-module', severity: 'error', from: {}, to: { couldNotResolve: true } },
    only('hal-is-ground', 'hal/', ['hal/']),
    only('dsp-and-fec-are-ground', 'firmware/(?:dsp|fec)/', GROUND),
    only('drivers-know-only-hal', 'drivers/', ['hal/', 'drivers/']),
    only('data-knows-no-bearer', 'firmware/data/', [...GROUND, BEARER_CONTRACT, 'firmware/data/']),
    only('audio-knows-no-bearer', 'firmware/audio/', [...GROUND, 'firmware/audio/']),
    {
      ...only('bearers-never-import-each-other', '', [
        ...GROUND,
        ...CONTENT,
        BEARER_CONTRACT,
        'firmware/data/',
        'firmware/bearers/$1/',
      ]),
      from: { path: '^firmware/bearers/([^/]+)/' },
    },
    only('radio-knows-only-contracts', 'firmware/radio/', [
      'hal/[^/]+\\.ts',
      'firmware/radio/',
      BEARER_CONTRACT,
      DRIVER_CONTRACTS,
      ...CONTENT,
    ]),
    only('ui-knows-only-state-and-commands', 'ui/', ['ui/', 'hal/[^/]+\\.ts', RADIO_CONTRACT, DRIVER_CONTRACTS]),
    only('remote-knows-only-state-and-commands', 'firmware/remote/', ['firmware/remote/', ...GROUND, RADIO_CONTRACT]),
    {
      name: 'only-cli-imports-sim-or-cli',
      severity: 'error',
      from: { pathNot: '^firmware/(cli|sim)/' },
      to: { path: '^firmware/(cli|sim)/' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};

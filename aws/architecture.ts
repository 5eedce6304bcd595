/** For each of Lambda's architectures, npm's name for it and the number in its ELF headers. */
export const PROCESSORS = {
  x86_64: { cpu: "x64", machine: 62 },
  arm64: { cpu: "arm64", machine: 183 },
};

export type Architecture = keyof typeof PROCESSORS;

const ELF_MACHINE_OFFSET = 18;

export function isBuiltFor(architecture: Architecture, library: Uint8Array | undefined): boolean {
  return library?.[ELF_MACHINE_OFFSET] === PROCESSORS[architecture].machine;
}

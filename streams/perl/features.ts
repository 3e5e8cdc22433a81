// The features of perl that change how code is read, and the pragmas that switch them.

/** The apostrophe is the old form of `::`. */
const FEATURES = ['apostrophe_as_package_separator', 'keyword_all', 'keyword_any'] as const;

export type Feature = (typeof FEATURES)[number];

/** The features that hold until the block that is `depth` brackets deep has closed. */
export interface FeatureScope {
  readonly depth: number;
  readonly features: readonly Feature[];
}

export const DEFAULT_FEATURES: readonly Feature[] = ['apostrophe_as_package_separator'];

const FIRST_MINOR_WITHOUT_APOSTROPHE = 41;

/** `use v5.42` and `use 5.042` replace all features with those of that version. */
export function featuresOfVersion(version: string): readonly Feature[] {
  const [, minor = '', patch] = version.split('.');
  const isDotted = version.startsWith('v') || patch !== undefined;
  const number = Number.parseInt(isDotted ? minor : minor.padEnd(3, '0').slice(0, 3));
  return number >= FIRST_MINOR_WITHOUT_APOSTROPHE ? [] : DEFAULT_FEATURES;
}

/** The features after `use feature LIST` or `no feature LIST`. */
export function switchFeatures(
  features: readonly Feature[],
  isUsed: boolean,
  list: string,
): readonly Feature[] {
  const names: string[] | null = list.match(/:?\w+/g);
  if (!names) return isUsed ? features : DEFAULT_FEATURES;
  return FEATURES.filter((feature) =>
    names.includes(feature) || names.includes(':all') ? isUsed : features.includes(feature),
  );
}

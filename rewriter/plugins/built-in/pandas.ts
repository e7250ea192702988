import type { Plugin } from "../interface.ts";

/** Classes that pandas defines in private modules and offers outside its top package. */
const TYPING = new Set(
  `DataFrameGroupBy SeriesGroupBy Resampler DatetimeIndexResampler PeriodIndexResampler
  TimedeltaIndexResampler Rolling RollingGroupby Expanding ExpandingGroupby Window
  ExponentialMovingWindow ExponentialMovingWindowGroupby NAType NaTType JsonReader`.split(/\s+/),
);

export const pandas: Plugin = {
  importName(fullName) {
    const name = /^pandas\.(?:\w+\.)*(\w+)$/.exec(fullName)?.[1];
    if (name && TYPING.has(name)) return `pandas.api.typing:${name}`;
    return name && fullName === `pandas.${name}` ? `pandas:${name}` : undefined;
  },
};

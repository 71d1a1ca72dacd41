/** Such as `-30:00:00` or `0:01:02.340`. A tick is `10 ** -digits` seconds. */
export function formatDuration(ticks: bigint, digits: number, hourDigits = 1): string {
  const size = ticks < 0n ? -ticks : ticks;
  const perSecond = 10n ** BigInt(digits);
  const seconds = size / perSecond;
  const pad = (value: bigint, length: number): string => String(value).padStart(length, '0');
  const clock = [
    pad(seconds / 3600n, hourDigits),
    pad((seconds / 60n) % 60n, 2),
    pad(seconds % 60n, 2),
  ];
  const fraction =
    size % perSecond === 0n ? '' : `.${pad(size % perSecond, digits).replace(/(000)+$/, '')}`;
  return `${ticks < 0n ? '-' : ''}${clock.join(':')}${fraction}`;
}

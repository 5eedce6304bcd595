// A spreadsheet holds a date as a serial: the days since the start of 1900 or 1904, with the time as a fraction.
const DAY_MS = 86_400_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
/** Excel counts a 29 February 1900 that never was, so its serials before this one are a day out. */
const FALSE_LEAP_DAY = 60;
const MOST_SUMMED_DAYS = 1000;
const FIRST_MS = Date.parse("0001-01-01T00:00:00Z");
const END_MS = Date.UTC(10_000, 0, 1);

/** As ISO 8601, with milliseconds only where there are some; undefined outside the years 1 to 9999. */
export function momentOfSerial(serial: number, is1904: boolean): string | undefined {
  const isDayOut = !is1904 && serial >= 0 && serial < FALSE_LEAP_DAY;
  const epoch = is1904 ? EPOCH_1904 : EPOCH_1900;
  const ms = epoch + Math.round(serial * DAY_MS) + (isDayOut ? DAY_MS : 0);
  if (!(ms >= FIRST_MS && ms < END_MS)) return undefined;
  const iso = new Date(ms).toISOString();
  return iso.slice(0, ms % 1000 === 0 ? 19 : 23);
}

/** A day, or a day and a time with no zone and nothing finer than milliseconds. */
const PLAIN_ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d{1,3}0*)?)?)?$/;

/** In the 1900 system; undefined for what is no date, or is one that spreadsheets would not all read alike. */
export function serialOfIso(iso: string): number | undefined {
  const [, day, minute = "00:00", second = ":00"] = PLAIN_ISO.exec(iso) ?? [];
  if (day === undefined) return undefined;
  const ms = Date.parse(`${day}T${minute}${second}Z`);
  // JavaScript takes 30 February and 24:00 for a time on a later day.
  const isReal = new Date(ms).getUTCDate() === Number(day.slice(8));
  const serial = (ms - EPOCH_1900) / DAY_MS;
  return isReal && serial >= FALSE_LEAP_DAY + 1 ? serial : undefined;
}

/** Of a time of day or a duration, such as `36:15:00`. */
export function serialOfClock(clock: string): number | undefined {
  const [, hours, minutes, seconds] = /^(\d{1,7}):([0-5]\d):([0-5]\d(?:\.\d{3})?)$/.exec(clock) ?? [];
  if (hours === undefined) return undefined;
  return (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) / 86_400;
}

/** Whether a serial in a time format is a duration: it is a day or more, but too small to be a plausible date. */
export function isSumOfHours(serial: number): boolean {
  return serial >= 1 && serial < MOST_SUMMED_DAYS;
}

// One program in each form that a playground has stored. Every later playground must open them.

export const RELEASED = {
  code: 'print "é";\nprint 2;',
  /** Version 1 of a link, in which playgrounds with no list also saved their one program. */
  link: "v1.q1ZKzk9JVbJSKijKzCtRiFE6vDJGyTomD8I1slbSUSouKcpMLlGyKikqTa0FAA",
  saved: String.raw`{"version":1,"code":"print \"é\";\nprint 2;","strict":true,"edited":1700000000000}`,
};

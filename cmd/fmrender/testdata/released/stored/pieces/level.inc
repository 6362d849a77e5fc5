#define LEVEL #0.5#

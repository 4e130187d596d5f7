/* Shows how far a run has come. */

#include "run/progress.h"

#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* In seconds. A short run shows nothing. */
static const double bar_delay = 0.5, bar_period = 0.2;
static const double log_delay = 60, log_period = 600;

tnc_progress tnc_progress_start(double slices, double resumed, double work) {
  const char *terminal = getenv("TERM");
  bool on_terminal =
      isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
  double now = tnc_now();
  return (tnc_progress){.slices = slices,
                        .resumed = resumed,
                        .work = work,
                        .started = now,
                        .next_shown =
                            now + (on_terminal ? bar_delay : log_delay),
                        .on_terminal = on_terminal};
}

static tnc_words spell_seconds(double seconds) {
  enum { MINUTE = 60, HOUR = 3600, DAY = 86400, YEAR = 365 * DAY };
  tnc_words words;
  char *text = words.text;
  int whole = (int)fmin(seconds, YEAR);
  if (whole < MINUTE)
    snprintf(text, sizeof words, "%ds", whole);
  else if (whole < HOUR)
    snprintf(text, sizeof words, "%dm %02ds", whole / MINUTE, whole % MINUTE);
  else if (whole < DAY)
    snprintf(text, sizeof words, "%dh %02dm", whole / HOUR,
             whole % HOUR / MINUTE);
  else if (whole < YEAR)
    snprintf(text, sizeof words, "%dd %02dh", whole / DAY, whole % DAY / HOUR);
  else
    snprintf(text, sizeof words, "%.3g years", seconds / YEAR);
  return words;
}

static int terminal_columns(void) {
  struct winsize size;
  bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return known ? size.ws_col : 80;
}

/* The line stays within the terminal's width, or \r would not reach its start.
 */
static void draw_bar(double fraction, const char *text) {
  enum { WIDEST = 24, NARROWEST = 8 };
  int columns = terminal_columns() - 1;
  int width = (int)fmin(WIDEST, columns - (int)strlen(text) - 3);
  char bar[WIDEST + 4] = "";
  if (width >= NARROWEST) {
    snprintf(bar, sizeof bar, "[%*s] ", width, "");
    memset(bar + 1, '=', (size_t)(fraction * width));
  }
  fprintf(stderr, "\r%s%.*s\33[K", bar, columns, text);
}

void tnc_progress_update(tnc_progress *progress, double slices, double work,
                         double flops) {
  double now = tnc_now(), seconds = now - progress->started;
  if (now < progress->next_shown)
    return;
  progress->next_shown =
      now + (progress->on_terminal ? bar_period : log_period);

  double own = fmin(1, work / progress->work);
  double resumed = progress->resumed / progress->slices;
  double fraction = resumed + (1 - resumed) * own;
  tnc_words left = own > 0 ? spell_seconds(ceil(seconds * (1 - own) / own))
                           : (tnc_words){"?"};
  char text[200];
  snprintf(text, sizeof text, "%.1f%%, %.0f/%.0f slices, %.1f Gflop/s, %s left",
           floor(1000 * fraction) / 10, progress->resumed + slices,
           progress->slices, 1e-9 * flops / seconds, left.text);
  if (progress->on_terminal)
    draw_bar(fraction, text);
  else
    tnc_say("progress", "%s", text);
  progress->bar_is_up = progress->on_terminal;
}

void tnc_progress_clear(tnc_progress *progress) {
  if (progress->bar_is_up)
    fputs("\r\33[K", stderr);
  progress->bar_is_up = false;
}

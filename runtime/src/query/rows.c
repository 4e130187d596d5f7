/* The bitstrings that a run of one round is asked for. */

#include "query/request.h"

#include "tnc/shots.h"

/* The compiled list is kept as its file spelled it, so options bear on both
   alike. */
static bool copy_default_list(const tnc_query *query, const char *pattern,
                              tnc_shots *shots, tnc_error *error) {
  size_t count = query->bitstring_count;
  if (!tnc_bitstring_parse(query->bitstrings, pattern, &shots->list, error))
    return false;
  tnc_bitstrings_free(&shots->list);
  shots->list = tnc_bitstrings_repeat(pattern, count);
  memcpy(shots->list.text, query->bitstrings, count * (shots->list.qubits + 1));
  if (query->counts)
    shots->counts = tnc_duplicate(query->counts, count, sizeof *query->counts);
  return true;
}

static bool read_file(const tnc_request *request, const char *path,
                      const char *pattern, tnc_shots *shots, tnc_error *error) {
  const tnc_query *query = request->query;
  const tnc_options *options = &request->options;
  tnc_shot_format format = {{pattern},
                            .wants_counts = options->xeb != NULL,
                            .knows_bit0 = options->bit0 || query->bit0,
                            .is_measured =
                                !tnc_reads_qubits(query) || options->measured};
  /* A file of classical bits is recognised, so that the cure can be named. */
  char *bits = tnc_allocate(query->classical_bit_count + 1, 1);
  if (!format.is_measured && query->readout == TNC_READOUT_QUBITS &&
      query->classical_bit_count)
    format.patterns[1] = memset(bits, '0', query->classical_bit_count);
  bool ok = tnc_shots_read(path, &format, shots, error);
  free(bits);
  return ok &&
         (shots->list.qubits == strlen(pattern) ||
          TNC_FAIL(error,
                   "%s: these are the circuit's classical bits, but the "
                   "program is for its qubits; compile it with --measured",
                   path));
}

static bool repeat_bitstring(const tnc_request *request, const char *pattern,
                             tnc_bitstrings *rows, tnc_error *error) {
  const char *given = request->options.bitstring;
  tnc_bitstrings one = {0};
  bool ok = tnc_bitstring_parse(given ? given : pattern, pattern, &one, error);
  if (ok && request->query->is_exact && strcmp(one.text, pattern) != 0)
    ok = TNC_FAIL(
        error,
        "there is nothing to draw from: the closed qubits are always as in %s",
        pattern);
  if (ok)
    *rows = tnc_bitstrings_repeat(one.text, request->parameters.sets);
  tnc_bitstrings_free(&one);
  return ok;
}

static void warn_of_list(const tnc_request *request, const tnc_readout *readout,
                         const tnc_shots *rows) {
  if (*rows->warning.message)
    tnc_say("warning", "%s", rows->warning.message);
  if (readout->kind == TNC_READOUT_QUBITS && !request->options.no_measured &&
      tnc_is_ambiguous(request->query, &rows->list))
    tnc_say("warning",
            "the bitstrings are read as qubits, but the circuit does not "
            "measure each qubit into the bit of its number; give --measured if "
            "they are its classical bits, as a device reports them, or else "
            "--no-measured");
}

bool tnc_read_rows(const tnc_request *request, tnc_job *job, tnc_error *error) {
  const tnc_options *options = &request->options;
  const tnc_query *query = request->query;
  const char *pattern = query->programs->bitstring;
  if (!pattern && query->kind != TNC_QUERY_EXPECTATION)
    return true;

  pattern = pattern ? pattern : "";
  tnc_readout readout = tnc_choose_readout(query, options);
  char *shown = tnc_show_bitstring(&readout, pattern);
  const char *path = options->xeb ? options->xeb : options->bitstrings;
  bool is_list = path || tnc_takes_default_list(request);
  tnc_shots shots = {0};
  bool ok = path      ? read_file(request, path, shown, &shots, error)
            : is_list ? copy_default_list(query, shown, &shots, error)
                      : repeat_bitstring(request, shown, &shots.list, error);
  if (ok)
    tnc_adopt_bitstrings(&readout, pattern, &shots.list);
  else
    tnc_shots_free(&shots);
  tnc_shots_free(&(tnc_shots){job->bitstrings, job->counts});
  job->bitstrings = shots.list;
  job->counts = shots.counts;
  if (ok && is_list && tnc_is_root(request))
    warn_of_list(request, &readout, &shots);
  free(shown);
  tnc_readout_free(&readout);
  return ok;
}

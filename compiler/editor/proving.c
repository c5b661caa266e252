#include "editor/proving.h"

#include "base/clock.h"
#include "report/report.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* The pipe takes the place of standard output, so nothing here can write to the editor. */
_Noreturn static void prove_and_exit(const Spec *spec, ProveOptions options, const int ends[2])
{
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    signal(SIGTERM, SIG_DFL);
    dup2(ends[1], STDOUT_FILENO);
    close(ends[0]);
    close(ends[1]);
    options.deadline = seconds_now() + options.timeout;
    options.show_progress = false;
    const Verdicts *verdicts = prove(&diagnostics, spec, &options);
    if (verdicts)
        report_json(&arena, stdout, verdicts);
    diagnostics_flush(&diagnostics, stderr);
    _exit(fflush(stdout) != 0);
}

bool proving_start(Proving *proving, Arena *arena, const Spec *spec, ProveOptions options)
{
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    const pid_t process = fork();
    if (process == 0)
        prove_and_exit(spec, options, ends);
    close(ends[1]);
    if (process < 0)
        close(ends[0]);
    else
        *proving = (Proving){.process = process, .descriptor = ends[0], .output.arena = arena};
    return process > 0;
}

bool proving_read(Proving *proving, json_t **report)
{
    if (read_some(proving->descriptor, &proving->output))
        return false;
    *report = json_loadb(text_string(&proving->output), proving->output.length, 0, NULL);
    proving_stop(proving);
    return true;
}

void proving_stop(Proving *proving)
{
    if (proving->process == 0)
        return;
    close(proving->descriptor);
    kill(proving->process, SIGTERM);
    waitpid(proving->process, NULL, 0);
    proving->process = 0;
}

/* watch REPORT LIMIT COMMAND...: runs the command, and kills it after LIMIT seconds.
 *
 * Writes to REPORT whether it was killed so, its status, its wall and processor seconds, and its peak resident KiB.
 * Python cannot measure that peak itself, since its children inherit its own. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static pid_t child;
static volatile sig_atomic_t stopped;

static void stop(int number) {
    (void)number;
    stopped = 1;
    kill(child, SIGKILL);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double seconds(struct timeval time) { return (double)time.tv_sec + 1e-6 * (double)time.tv_usec; }

int main(int count, char **arguments) {
    if (count < 4) return 2;
    const long long limit = (long long)(1e6 * atof(arguments[2]));
    const double started = now();
    if ((child = fork()) < 0) return 1;
    if (child == 0) {
        execvp(arguments[3], arguments + 3);
        perror(arguments[3]);
        _exit(127);
    }
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = stop, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {limit / 1000000, limit % 1000000}}, NULL);

    int status;
    struct rusage usage;
    if (wait4(child, &status, 0, &usage) < 0) return 1;
    signal(SIGALRM, SIG_IGN);
    const double wall = now() - started;
    FILE *report = fopen(arguments[1], "w");
    if (!report) return 1;
    fprintf(report, "%d %d %.9f %.6f %ld\n", stopped && WIFSIGNALED(status),
            WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), wall,
            seconds(usage.ru_utime) + seconds(usage.ru_stime), usage.ru_maxrss);
    return fclose(report) != 0;
}

/* Reads an exported model with AMPL's solver library.
 *   peer solve STUB    solves it with Ipopt's defaults and exact Hessians, and prints: status, objective, iterations, CPU seconds in
 *                      all, and CPU seconds without the model's own evaluations. Reading the file is in neither.
 *   peer values STUB   prints, for each point on standard input, the objective and then each constraint's least margin. */
#include <time.h>
#include <coin/IpStdCInterface.h>
#include "asl.h"

static ASL *asl;
static double sense, in_model;
static int iterations;

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

#define TIMED(work) fint error = 0; double begun = now(); work; in_model += now() - begun; return !error

static Bool cost(Index n, Number *x, Bool is_new, Number *f, UserDataPtr u) { TIMED(*f = sense * objval(0, x, &error)); }

static Bool rows(Index n, Number *x, Bool is_new, Index m, Number *g, UserDataPtr u) { TIMED(conval(x, g, &error)); }

static Bool gradient(Index n, Number *x, Bool is_new, Number *g, UserDataPtr u)
{
    TIMED(objgrd(0, x, g, &error); for (int j = 0; j < n; j++) g[j] *= sense);
}

static Bool jacobian(Index n, Number *x, Bool is_new, Index m, Index count, Index *row, Index *column, Number *values, UserDataPtr u)
{
    for (int i = 0; i < m && !values; i++)
        for (cgrad *entry = Cgrad[i]; entry; entry = entry->next)
            row[entry->goff] = i, column[entry->goff] = entry->varno;
    TIMED(if (values) jacval(x, values, &error));
}

static Bool hessian(Index n, Number *x, Bool is_new, Number weight, Index m, Number *y, Bool is_new_y, Index count, Index *row,
                    Index *column, Number *values, UserDataPtr u)
{
    for (int j = 0; j < n && !values; j++)
        for (int k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++)
            row[k] = j, column[k] = sputinfo->hrownos[k];
    weight *= sense;
    TIMED(if (values) sphes(values, -1, &weight, y));
}

static Bool count_iteration(Index mode, Index iteration, Number f, Number primal, Number dual, Number mu, Number step, Number shift,
                            Number dual_length, Number length, Index trials, UserDataPtr u)
{
    iterations = iteration;
    return TRUE;
}

static void solve(void)
{
    int entries = sphsetup(-1, 1, 1, 1);
    double objective, begun = now();
    IpoptProblem problem = CreateIpoptProblem(n_var, LUv, Uvx, n_con, LUrhs, Urhsx, nzc, entries, 0, cost, rows, gradient, jacobian, hessian);
    AddIpoptIntOption(problem, "print_level", 0);
    AddIpoptStrOption(problem, "sb", "yes");
    SetIntermediateCallback(problem, count_iteration);
    int status = IpoptSolve(problem, X0, NULL, &objective, NULL, NULL, NULL, NULL);
    double seconds = now() - begun;
    printf("%d %.17g %d %.6f %.6f\n", status, sense * objective, iterations, seconds, seconds - in_model);
}

static void print_values(void)
{
    double *g = malloc((n_con + 1) * sizeof *g);
    for (fint error = 0;;)
    {
        for (int j = 0; j < n_var; j++)
            if (scanf("%lf", X0 + j) != 1) return;
        printf("%.17g", objval(0, X0, &error));
        conval(X0, g, &error);
        for (int i = 0; i < n_con; i++)
            printf(" %.17g", g[i] - LUrhs[i] < Urhsx[i] - g[i] ? g[i] - LUrhs[i] : Urhsx[i] - g[i]);
        printf("\n");
        fflush(stdout);
    }
}

int main(int count, char **arguments)
{
    if (count != 3) return 2;
    asl = ASL_alloc(ASL_read_pfgh);
    FILE *file = jac0dim(arguments[2], (fint)strlen(arguments[2]));
    X0 = M1zapalloc(n_var * sizeof(real));
    Uvx = M1alloc(n_var * sizeof(real));
    Urhsx = M1alloc((n_con + 1) * sizeof(real));
    pfgh_read(file, ASL_findgroups);
    sense = objtype[0] ? -1 : 1;
    if (strcmp(arguments[1], "solve") == 0) solve(); else print_values();
    return 0;
}

using System.Runtime.CompilerServices;

namespace DslOpt.Interior;

/// <summary>
/// The linear system of one step, with the slacks eliminated: [H + Σ, Jᵀ; J, −D]. The Hessian is shifted until there is one negative
/// pivot per row and no more, which makes the step a descent along the constraints (Wächter and Biegler, section 3.1).
/// </summary>
internal sealed class NewtonSystem
{
    // The shift of the Hessian: its first value, its growth the first time and later, and its fall from one step to the next.
    private const double FirstShift = 1e-4;
    private const double FirstGrowth = 100;
    private const double Growth = 8;
    private const double Fall = 1.0 / 3;
    private const double LeastShift = 1e-12;
    private const double GreatestShift = 1e20;

    // Without pivoting the diagonal needs a nudge away from 0, which refinement undoes. It grows while rounding spoils the factors.
    private const double LeastNudge = 1e-12;
    private const double GreatestNudge = 1e-6;

    /// <summary>
    /// A row gets this share of the nudge times its squared length. More would hide rows of second differences from the inertia.
    /// </summary>
    private const double RowShare = 0.01;

    /// <summary>A row whose squared length is less gets the nudge of one that long.</summary>
    private const double ShortestRow = 1e-6;

    // Shares of the right-hand side: the residual that is wanted, and one that shows the factors to be useless.
    private const double Accuracy = 1e-6;
    private const double UselessAccuracy = 1e-2;

    private readonly ScaledProgram program;
    private readonly int n, m;
    private readonly int[] rows, columns;
    private readonly RefinedSolver solver;
    private readonly double factorWork;

    /// <summary>Each line is divided by the root of its diagonal if that is large, as it is next to a bound.</summary>
    private readonly double[] scales;
    private readonly double[] diagonal, nudged, work;

    /// <summary>How far each slack moves per unit of force: 0 for an equality's.</summary>
    private readonly double[] compliances;
    private double lastShift, softness, nudge;

    private NewtonSystem(ScaledProgram program, int[] rows, int[] columns, LdlPattern pattern)
    {
        this.program = program;
        (this.rows, this.columns) = (rows, columns);
        (n, m) = (program.Variables, program.Rows);
        solver = new RefinedSolver(n + m, rows, columns, pattern);
        factorWork = pattern.Work;
        (scales, diagonal, work) = (new double[n + m], new double[n + m], new double[n + m]);
        nudged = new double[n + m];
        compliances = new double[m];
    }

    /// <summary>What the last factorisation added to the Hessian's diagonal.</summary>
    public double Shift { get; private set; }

    /// <summary>The multiplications of one factorisation.</summary>
    public double FactorWork => factorWork;

    /// <returns>Null if its factors would be too large.</returns>
    [MethodImpl(Jit.Kernel)]
    public static NewtonSystem? Of(ScaledProgram program)
    {
        var (n, size) = (program.Variables, program.Size);
        var capacity = size + program.Hessian.Length + program.Jacobian.Length;
        var (rows, columns) = (new List<int>(capacity), new List<int>(capacity));
        for (var k = 0; k < size; k++)
        {
            rows.Add(k);
            columns.Add(k);
        }

        for (var row = 0; row < size; row++)
        {
            foreach (var column in row < n ? program.HessianPattern[row] : program.JacobianPattern[row - n])
            {
                if (column != row)
                {
                    rows.Add(row);
                    columns.Add(column);
                }
            }
        }

        int[] rowArray = [.. rows], columnArray = [.. columns];
        return LdlPattern.Of(size, rowArray, columnArray) is { } pattern ? new NewtonSystem(program, rowArray, columnArray, pattern) : null;
    }

    public void Reset() => (lastShift, nudge) = (0, LeastNudge);

    /// <summary>Factors the system at the program's present derivatives, and solves it once.</summary>
    /// <param name="stiffness">Σ, one per entry of a point.</param>
    /// <param name="damping">The least shift of the Hessian.</param>
    /// <param name="softness">How far each row gives way per unit of its multiplier: 0, but in restoration.</param>
    /// <param name="forces">The Lagrangian's slope along each entry of a point, with the barrier's.</param>
    /// <param name="residuals">What each row misses by.</param>
    /// <param name="step">Receives the changes of the point and of the multipliers.</param>
    /// <returns>False if no shift gave usable factors.</returns>
    public bool FactorAndSolve(double[] stiffness, double damping, double softness, double[] forces, double[] residuals, Direction step)
    {
        this.softness = softness;
        nudge = Math.Max(LeastNudge, nudge / 10);
        for (Shift = 0; Shift < GreatestShift;)
        {
            Assemble(stiffness, damping + Shift);
            var isFactored = Factor();
            var negative = solver.Factors.NegativePivots;
            var reached = isFactored && negative == m ? Solve(forces, residuals, step) : double.NaN;
            if (reached <= UselessAccuracy || (nudge >= GreatestNudge && double.IsFinite(reached)))
            {
                lastShift = Shift > 0 ? Shift : lastShift;
                return true;
            }

            if (negative <= m && nudge < GreatestNudge)
            {
                nudge *= 100;
            }
            else if (Shift == 0)
            {
                Shift = lastShift == 0 ? FirstShift : Math.Max(LeastShift, Fall * lastShift);
            }
            else
            {
                Shift *= lastShift == 0 ? FirstGrowth : Growth;
            }
        }

        return false;
    }

    /// <summary>Solves again with the same factors.</summary>
    /// <returns>The residual, as a share of the right-hand side.</returns>
    [MethodImpl(Jit.Kernel)]
    public double Solve(double[] forces, double[] residuals, Direction step)
    {
        for (var k = 0; k < n; k++)
        {
            work[k] = -forces[k] * scales[k];
        }

        for (var i = 0; i < m; i++)
        {
            work[n + i] = -(residuals[i] + (compliances[i] * forces[n + i])) * scales[n + i];
        }

        var reached = solver.Solve(work, Accuracy);
        for (var k = 0; k < n; k++)
        {
            step.Point[k] = work[k] * scales[k];
        }

        var (starts, indices, slopes) = (program.JacobianPattern.Starts, program.JacobianPattern.Indices, program.Jacobian);
        for (var i = 0; i < m; i++)
        {
            var change = step.Multipliers[i] = work[n + i] * scales[n + i];
            var move = compliances[i] * (change - forces[n + i]);
            if (compliances[i] > 1)
            {
                // A loose slack would magnify its multiplier's error, so it follows its row instead.
                move = residuals[i] - (softness * change);
                for (var entry = starts[i]; entry < starts[i + 1]; entry++)
                {
                    move += slopes[entry] * step.Point[indices[entry]];
                }
            }

            step.Point[n + i] = move;
        }

        return reached;
    }

    [MethodImpl(Jit.Kernel)]
    private void Assemble(double[] stiffness, double shift)
    {
        var entries = solver.Entries;
        var (starts, indices, hessian) = (program.HessianPattern.Starts, program.HessianPattern.Indices, program.Hessian);
        var next = n + m;
        for (var k = 0; k < n; k++)
        {
            var own = stiffness[k] + shift;
            for (var entry = starts[k]; entry < starts[k + 1]; entry++)
            {
                if (indices[entry] == k)
                {
                    own += hessian[entry];
                }
                else
                {
                    entries[next++] = hessian[entry];
                }
            }

            diagonal[k] = own;
        }

        program.Jacobian.CopyTo(entries, next);
        for (var i = 0; i < m; i++)
        {
            compliances[i] = program.Lower[n + i] == program.Upper[n + i] ? 0 : 1 / (stiffness[n + i] + shift);
            diagonal[n + i] = -compliances[i] - softness;
        }

        for (var k = 0; k < n + m; k++)
        {
            var size = Math.Abs(diagonal[k]);
            scales[k] = size > 1 ? 1 / Math.Sqrt(size) : 1;
            diagonal[k] *= scales[k] * scales[k];
            nudged[k] = ShortestRow;
        }

        for (var entry = n + m; entry < entries.Length; entry++)
        {
            var value = entries[entry] *= scales[rows[entry]] * scales[columns[entry]];
            nudged[rows[entry]] += value * value;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private bool Factor()
    {
        var entries = solver.Entries;
        for (var k = 0; k < n + m; k++)
        {
            entries[k] = diagonal[k] + (k < n ? nudge : -RowShare * nudge * nudged[k]);
        }

        var isFactored = solver.Factors.Factor(entries, mostNegative: m);
        diagonal.CopyTo(entries, 0);
        return isFactored;
    }
}

/// <summary>A change of a point and of the rows' multipliers.</summary>
internal sealed class Direction(int size, int rows)
{
    public double[] Point { get; } = new double[size];

    public double[] Multipliers { get; } = new double[rows];
}

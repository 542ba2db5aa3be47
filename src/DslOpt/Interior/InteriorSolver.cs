using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Interior;

/// <summary>
/// Finds local optima of a recorded model within given bounds on its slots. The structure is analysed once and serves any number of
/// starts. It sees the graph only, so a caller must have its designs judged by the class's own members.
/// </summary>
internal sealed class InteriorSolver
{
    // The barrier's first weight, and the share of its unit by which a start is moved off a bound: in general, and to keep its basin.
    private const double WideWeight = 0.1;
    private const double WidePush = 0.01;
    private const double NearWeight = 1e-4;
    private const double NearPush = 1e-4;

    /// <summary>What a chain of rows may leave of a scaled residual, beyond each row's own rounding.</summary>
    private const double SettledError = 1e-12;

    // Multipliers are moved this far along a free change, too little to turn a sign, and those that move by the second share are shared.
    private const double SharedStep = 1e-4;
    private const double LeastChange = 1e-8;

    private readonly RecordedModel model;
    private readonly double[] weights;
    private readonly SparseProgram program;
    private readonly ScaledProgram scaled;
    private readonly Iterate iterate;
    private readonly BarrierMethod method;

    private InteriorSolver(RecordedModel model, double[] weights, SparseProgram program, Presolve presolve, Iterate iterate)
    {
        this.model = model;
        this.program = program;
        this.weights = weights;
        this.iterate = iterate;
        scaled = iterate.Program;
        Presolve = presolve;
        method = new BarrierMethod(iterate);
    }

    public Presolve Presolve { get; }

    public ProgramVariables Variables => program.Variables;

    public bool IsSmooth => program.IsSmooth;

    /// <summary>The nodes of the maxima and minima that it takes exactly.</summary>
    public IEnumerable<int> Kinks => program.Kinks.Select(kink => kink.Node);

    /// <summary>About how many operations one step takes. The factorisation's run four or more at a time.</summary>
    public double StepWork => (4.0 * program.Work) + (40.0 * scaled.Size) + (iterate.System.FactorWork / 4);

    public Progress Progress { get; private set; } = Progress.Undefined;

    /// <summary>The steps since the last start.</summary>
    public int Steps { get; private set; }

    public bool IsNearlyFeasible => method.IsNearlyFeasible;

    /// <inheritdoc cref="BarrierMethod.HasLostCost"/>
    public bool HasLostCost => method.HasLostCost;

    /// <summary>The rows hold about as closely as arithmetic allows.</summary>
    /// <remarks>A row that was steep at the start is scaled far down, so its own units must bear that out.</remarks>
    public bool IsSettled => Progress == Progress.Converged && method.LastErrors.Primal <= SettledError
        && scaled.UnscaledSum(Array.ConvertAll(iterate.Here.Residuals, Math.Abs)) <= RoundingOfRows + (SettledError * scaled.Rows);

    /// <summary>A sum of violations that the rounding of the rows could explain.</summary>
    public double RoundingOfRows => SettledError * scaled.UnscaledSum(iterate.Sizes.AsSpan(scaled.Variables));

    /// <summary>The size against which the cost's accuracy is measured. An offset plays no part in it.</summary>
    public double CostSize => method.CostSize / scaled.CostGain;

    /// <summary>A value for every slot, at the present point.</summary>
    public double[] Design => scaled.DesignAt(iterate.Here.Point);

    public double Cost => iterate.Here.Cost / scaled.CostGain;

    /// <summary>The optimum that it is heading for is unlikely to be below this.</summary>
    public double Outlook => method.Outlook / scaled.CostGain;

    /// <inheritdoc cref="SparseProgram.Of"/>
    public static InteriorSolver? For(RecordedModel model, double[] weights, double[] lower, double[] upper)
    {
        if (SparseProgram.Of(model, weights, lower, upper) is not { } program)
        {
            return null;
        }

        Interruption.Poll();
        var presolve = new Presolve(program);
        Interruption.Poll();
        var scaled = new ScaledProgram(program, presolve);
        var system = NewtonSystem.Of(scaled);
        return system is null ? null : new InteriorSolver(model, weights, program, presolve, new Iterate(scaled, system));
    }

    /// <param name="design">A value for every slot. It is brought within the bounds.</param>
    /// <param name="isNear">It is near an optimum, whose basin is to be kept.</param>
    public Progress Begin(ReadOnlySpan<double> design, bool isNear = false)
    {
        Steps = 0;
        if (scaled.Begin(design, isNear ? NearPush : WidePush) is not { } point)
        {
            return Progress = Progress.Undefined;
        }

        method.Begin(point, isNear ? NearWeight : WideWeight);
        if (scaled.Variables == 0)
        {
            return Progress = Presolve.IsContradictory || !MeetsRows() ? Progress.Infeasible : Progress.Converged;
        }

        return Progress = Progress.Running;
    }

    public Progress Step()
    {
        Steps++;
        return Progress = method.Step();
    }

    /// <summary>Begins and steps to the end. <see cref="Progress.Running"/> means that the steps ran out.</summary>
    public Progress Solve(ReadOnlySpan<double> design, int mostSteps, bool isNear = false)
    {
        for (Begin(design, isNear); Progress == Progress.Running && Steps < mostSteps;)
        {
            Step();
        }

        return Progress;
    }

    /// <summary>A solver for the same model in which the slots that have reached a bound are fixed there.</summary>
    public InteriorSolver? WithActiveBoundsFixed()
    {
        var touched = scaled.TouchedBounds(iterate.Here.Point, model.Graph.Inputs);
        double[] lower = Design, upper = [.. lower];
        for (var variable = 0; variable < Variables.Slots; variable++)
        {
            var slot = Variables.SlotOf(variable);
            var isFree = double.IsNaN(touched[slot]);
            lower[slot] = isFree ? Variables.LowerOf(variable) : touched[slot];
            upper[slot] = isFree ? Variables.UpperOf(variable) : touched[slot];
        }

        return For(model, weights, lower, upper);
    }

    /// <inheritdoc cref="BarrierMethod.KeepClearer"/>
    public void KeepClearer()
    {
        if (scaled.Variables > 0)
        {
            method.KeepClearer();
            Progress = Progress.Running;
        }
    }

    /// <summary>
    /// At an optimum, the multiplier of each recorded row in cost + Σ multiplier·row, which is above 0 at an upper limit, and that sum's
    /// slope along each slot, which its bounds hold. NaN marks one that others could share, and a slot that was given as fixed.
    /// </summary>
    /// <param name="marksShared">Whether to look for dependent rows, which takes a factorisation and ends this solve.</param>
    public (double[] OfRows, double[] OfSlots) Multipliers(bool marksShared = false)
    {
        double[] stiffness = [.. iterate.Stiffness];
        var (all, isLoose) = scaled.Unscaled(iterate.Multipliers, stiffness);
        var reduced = Presolve.Restore(all, isLoose);
        if (marksShared && Degeneracy.FreeChange(iterate) is { } change)
        {
            var (others, _) = scaled.Unscaled([.. iterate.Multipliers.Zip(change, (own, free) => own + (SharedStep * free))], stiffness);
            MarkChanged(reduced, Presolve.Restore(others, isLoose));
            MarkChanged(all, others);
        }

        var ofSlots = new double[model.Graph.Inputs];
        Array.Fill(ofSlots, double.NaN);
        for (var variable = 0; variable < Variables.Slots; variable++)
        {
            ofSlots[Variables.SlotOf(variable)] = reduced[variable];
        }

        return (all[1..(1 + model.Rows.Length)], ofSlots);
    }

    /// <summary>At an optimum. Where rows could share a multiplier, one of them has it all.</summary>
    public StationaryPoint Stationary()
    {
        // A row that is barely active has no price, but the slopes balance only with its small multiplier.
        const double BarelyActive = 1e-8;
        var (all, isLoose) = scaled.Unscaled(iterate.Multipliers, iterate.Stiffness, BarelyActive);
        double[] own = [.. all];
        Presolve.Restore(all, isLoose);
        all = [.. all.Zip(own, (restored, before) => double.IsNaN(restored) ? before : restored)];
        var shares = new Dictionary<int, double>();
        foreach (var (node, firstRow) in program.Kinks)
        {
            var (first, second) = (Math.Max(0, all[firstRow]), Math.Max(0, all[firstRow + 1]));
            if (first + second > 0)
            {
                shares[node] = first / (first + second);
            }
        }

        var values = scaled.ValuesAt(iterate.Here.Point);
        var norms = new Dictionary<int, double>();
        foreach (var norm in Variables.Norms)
        {
            norms[norm.Node] = values[norm.Variable];
        }

        return new(Design, all[1..(1 + model.Rows.Length)], shares, norms);
    }

    /// <summary>
    /// At the tip of a norm, rounding hides which of its planes balances the slopes. A point where the barrier still holds the norms
    /// open shows it, and bounds the cost to within <paramref name="bias"/>.
    /// </summary>
    public StationaryPoint? OnCentralPath(ReadOnlySpan<double> design, double bias, int mostSteps)
    {
        method.Bias = bias;
        var hasConverged = Solve(design, mostSteps) == Progress.Converged;
        method.Bias = 0;
        return hasConverged ? Stationary() : null;
    }

    private static void MarkChanged(double[] multipliers, double[] others)
    {
        for (var i = 0; i < multipliers.Length; i++)
        {
            multipliers[i] = Math.Abs(others[i] - multipliers[i]) > LeastChange * Math.Abs(multipliers[i]) ? double.NaN : multipliers[i];
        }
    }

    private bool MeetsRows()
    {
        const double Slack = 1e-9;
        for (var i = 0; i < scaled.Rows; i++)
        {
            var value = iterate.Here.Residuals[i] + iterate.Here.Point[i];
            if (value < scaled.Lower[i] - Slack || value > scaled.Upper[i] + Slack)
            {
                return false;
            }
        }

        return true;
    }
}

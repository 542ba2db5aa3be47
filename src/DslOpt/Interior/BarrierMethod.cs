namespace DslOpt.Interior;

/// <summary>What a step of the interior-point method came to.</summary>
internal enum Progress
{
    Running,

    /// <summary>The optimality conditions hold.</summary>
    Converged,

    /// <summary>No step is to be had, at a point that is feasible or nearly so.</summary>
    Stalled,

    /// <summary>At a local minimum of the violation. That proves nothing about other places.</summary>
    Infeasible,

    /// <summary>A function is not finite at the start.</summary>
    Undefined,
}

/// <summary>
/// The primal-dual interior-point method of Wächter and Biegler: Newton steps on a barrier problem, whose weight falls each time that
/// it is roughly solved. It stops by the sum of all complementarity products, since the barrier's bias grows with the number of bounds.
/// </summary>
internal sealed class BarrierMethod(Iterate iterate)
{
    private const double Epsilon = 2.2e-16;

    // Equation 7: a barrier problem is solved at an error of so many weights, and the weight then falls by a factor or to a power.
    private const double ErrorPerWeight = 20;
    private const double WeightFall = 0.2;
    private const double WeightPower = 1.5;

    /// <summary>The barrier's bias at the end, as a share of the cost.</summary>
    private const double Accuracy = 1e-9;

    /// <summary>A cost that is less, in scaled units, counts as 0 and cannot be found to any share of itself.</summary>
    private const double LeastCost = 1e-4;

    /// <summary>Errors below this are left to the last steps, which go on for as long as they pay.</summary>
    private const double FineError = 1e-9;

    /// <summary>At an error below this, a method that can go no further has converged as well as arithmetic allows.</summary>
    private const double PassableError = 1e-6;

    /// <summary>So many steps at a passable error are enough: the optimum is degenerate, and more would gain little.</summary>
    private const int MostPassableSteps = 20;

    /// <summary>From this weight on, the limits are kept clear by the rounding of their terms.</summary>
    private const double LandingWeight = 1e-7;

    /// <summary>A scaled cost that has grown to this has no bound.</summary>
    private const double Endless = 1e18;

    /// <summary>When the slopes and curvatures have all shrunk below this, the cost is scaled up again.</summary>
    private const double FaintCost = 1.0 / 1024;

    /// <summary>First estimates of the multipliers that are larger come from rows that nearly depend on each other.</summary>
    private const double GreatestEstimate = 1e3;

    // Restoration hands back at the first share of the violation that it was given, or after some steps at the second.
    private const double WellRestored = 0.1;
    private const double BarelyRestored = 0.9;
    private const int PatientSteps = 15;

    private readonly FilterSearch search = new(iterate);
    private readonly double[] scratch = new double[iterate.Program.Size];
    private Restoration? restoration;
    private double weight, clearance, lastPrimal;
    private int passableSteps, negligibleSteps;

    /// <summary>The rows hold, though perhaps not yet to the last digits.</summary>
    public bool IsNearlyFeasible => Dense.MaxAbs(iterate.Here.Residuals) <= PassableError;

    /// <summary>No optimum near here is much below this, in scaled units. It is −∞ until a barrier problem is solved.</summary>
    public double Outlook { get; private set; }

    /// <summary>If above 0, it ends on the central path, where the barrier adds this much to the cost, in the model's units.</summary>
    public double Bias { get; set; }

    public Errors LastErrors { get; private set; }

    public double CostSize => Math.Max(LeastCost, Math.Min(Math.Abs(iterate.Here.Cost), LastErrors.CostSize));

    /// <summary>The cost counts as 0, though perhaps only beside that of the start.</summary>
    public bool HasLostCost => iterate.Program.HasCost && Math.Abs(iterate.Here.Cost) < LeastCost;

    public void Begin(double[] point, double firstWeight)
    {
        weight = firstWeight;
        restoration = null;
        clearance = 0;
        Outlook = double.NegativeInfinity;
        iterate.Begin(point);
        iterate.Barrier.SetMultipliers(point, product: 100 * weight, most: 1);
        search.Begin();
        EstimateMultipliers();
        Resume();
    }

    /// <summary>Goes on with the limits kept clear by more, after the class's own arithmetic has found one violated.</summary>
    public void KeepClearer()
    {
        clearance = Math.Max(4 * Epsilon, 16 * clearance);
        iterate.SumForces(costWeight: 1);
        iterate.Barrier.Tighten(iterate.Program, iterate.Here.Point, iterate.Sizes, clearance);
        iterate.Refresh();
        search.Clear();
        Resume();
    }

    public Progress Step()
    {
        if (restoration is not null)
        {
            return Restore(restoration);
        }

        if (clearance == 0 && weight <= LandingWeight)
        {
            KeepClearer();
        }

        iterate.SumForces(costWeight: 1);
        var errors = LastErrors = new Errors(iterate, scratch);
        if (HasConverged(errors))
        {
            return Progress.Converged;
        }

        if (errors.CostSize > Endless && IsNearlyFeasible)
        {
            return Progress.Stalled;
        }

        iterate.Program.Curve(costWeight: 1, iterate.Multipliers);
        if (LowerWeight(errors) && MagnifyFaintCost())
        {
            return Progress.Running;
        }

        iterate.Barrier.AddTo(iterate.Forces, iterate.Stiffness, iterate.Here.Point, weight);
        var residuals = iterate.Here.Residuals;
        var isSolved = iterate.System.FactorAndSolve(iterate.Stiffness, 0, 0, iterate.Forces, residuals, iterate.Step);
        if (isSolved && search.Advance(weight, fraction: Math.Clamp(1 - weight, 0.99, 1 - 1e-8), errors))
        {
            negligibleSteps = search.WasNegligible ? negligibleSteps + 1 : 0;
            return Progress.Running;
        }

        iterate.Refresh();
        return Recover(errors);
    }

    private void Resume()
    {
        passableSteps = 0;
        negligibleSteps = 0;
        lastPrimal = double.PositiveInfinity;
    }

    private double SumOfSlopes()
    {
        var sum = 0.0;
        foreach (var slope in iterate.Program.Gradient)
        {
            sum += Math.Abs(slope);
        }

        return sum;
    }

    private double LastWeight()
    {
        if (!iterate.Program.HasCost)
        {
            return LandingWeight;
        }

        var barriers = Math.Max(1, iterate.Barrier.Count);
        return Bias > 0 ? Bias * iterate.Program.CostGain / barriers : Math.Min(FineError, Accuracy * CostSize / barriers);
    }

    private bool IsSolved(in Errors errors) =>
        errors.At(weight) <= ErrorPerWeight * weight || negligibleSteps >= 2 || (errors.At(weight) <= FineError && search.Length > 0.9);

    private bool HasConverged(in Errors errors)
    {
        passableSteps = errors.At(0) <= PassableError ? passableSteps + 1 : 0;
        if (weight > 2 * LastWeight() || !IsSolved(errors) || clearance == 0 || (Bias > 0 && errors.Dual > 0))
        {
            return passableSteps > MostPassableSteps;
        }

        var isStillGaining = errors.Primal > 0 && errors.Primal < lastPrimal / 4;
        lastPrimal = errors.Primal;
        return !isStillGaining;
    }

    private bool LowerWeight(in Errors errors)
    {
        var (before, last) = (weight, LastWeight());
        var isSolved = IsSolved(errors);
        while (isSolved && weight > 2 * last)
        {
            Outlook = iterate.Here.Cost - (ErrorPerWeight * weight * iterate.Program.Size);
            weight = Math.Max(last, Math.Min(WeightFall * weight, Math.Pow(weight, WeightPower)));
            isSolved = errors.At(weight) <= ErrorPerWeight * weight;
        }

        if (weight < before)
        {
            negligibleSteps = 0;
            search.Clear();
        }

        return weight < before;
    }

    /// <summary>The scale was chosen at the start, where the cost may have been far steeper than it is near the optimum.</summary>
    private bool MagnifyFaintCost()
    {
        var program = iterate.Program;
        var strength = Math.Max(Dense.MaxAbs(program.Gradient), Dense.MaxAbs(program.Hessian));
        if (strength is 0 or >= FaintCost || weight > FaintCost * strength)
        {
            return false;
        }

        var factor = Math.ScaleB(1, -Math.ILogB(strength));
        program.CostGain *= factor;
        weight *= factor;
        Outlook *= factor;
        Dense.Scale(iterate.Multipliers, factor, iterate.Multipliers);
        iterate.Barrier.ScaleMultipliers(factor);
        iterate.Refresh();
        Resume();
        return true;
    }

    private Progress Recover(in Errors errors)
    {
        if (errors.Primal > Math.Min(FineError, weight) && errors.At(0) > FineError)
        {
            search.BarHere();
            restoration = new Restoration(iterate);
            return Progress.Running;
        }

        // There is nothing to restore, so this barrier problem is solved as well as it can be.
        if (weight > 2 * LastWeight() && negligibleSteps < 2)
        {
            negligibleSteps = 2;
            return Progress.Running;
        }

        return errors.At(0) <= PassableError ? Progress.Converged : Progress.Stalled;
    }

    private Progress Restore(Restoration running)
    {
        var goesOn = running.Step();
        var share = iterate.Here.Violation / running.FirstViolation;
        var isEnough = share <= (running.Steps < PatientSteps && goesOn ? WellRestored : BarelyRestored);
        if (!isEnough || (!search.Admits(iterate.Here) && share > WellRestored * WellRestored))
        {
            return goesOn ? Progress.Running : IsNearlyFeasible ? Progress.Stalled : Progress.Infeasible;
        }

        if (!search.Admits(iterate.Here))
        {
            search.Clear();
        }

        restoration = null;
        iterate.Barrier.SetMultipliers(iterate.Here.Point, weight, GreatestEstimate);
        EstimateMultipliers();
        return Progress.Running;
    }

    /// <summary>The rows' multipliers that best balance the other forces (section 3.6).</summary>
    private void EstimateMultipliers()
    {
        var program = iterate.Program;
        Array.Clear(iterate.Multipliers);
        if (program.Rows == 0 || program.Hessian.Length == 0)
        {
            return;
        }

        iterate.SumForces(costWeight: 1);
        iterate.Barrier.Balance(iterate.Forces, iterate.Here.Point);
        Array.Clear(program.Hessian);
        Array.Fill(iterate.Stiffness, 1);
        var isSolved = iterate.System.FactorAndSolve(iterate.Stiffness, 0, 0, iterate.Forces, new double[program.Rows], iterate.Step);
        if (isSolved && Dense.MaxAbs(iterate.Step.Multipliers) <= GreatestEstimate * Math.Max(1, SumOfSlopes() / 10))
        {
            iterate.Step.Multipliers.CopyTo(iterate.Multipliers, 0);
        }
    }
}

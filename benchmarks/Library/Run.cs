namespace Library;

/// <summary>One solve of one instance, held to the best known value.</summary>
internal sealed record Run(Instance Instance, Result Result, double CpuSeconds)
{
    public bool IsSolved => Result.IsFeasible && Instance.Excess(Result.Objective) <= Instance.Tolerance;

    public bool IsWorse => Result.IsFeasible && !IsSolved;

    public bool IsBetter => Result.IsFeasible && Instance.Excess(Result.Objective) < -Instance.Tolerance;

    public bool HasConvergedOnWorse => IsWorse && Result.StopReason == StopReason.Converged;

    /// <summary>The known values come from solvers that accept a miss of about 1e-6, so a bound may pass one by as much.</summary>
    public bool PassesKnownValue =>
        Result.IsProvedInfeasible || (Result.Bound is { } bound && Instance.Excess(bound) > 1e-6 * (1 + Math.Abs(Instance.Best)));

    /// <summary>
    /// A bound takes equalities as exact, and a known value may owe more than that to missing them. Where the bound passes it, this
    /// is a second run with those misses allowed, whose bound must not.
    /// </summary>
    public Run? WithBands { get; init; }

    public PeerRun? OfPeer { get; init; }

    public bool IsSolvedByPeer => OfPeer?.Objective is { } objective && Instance.Excess(objective) <= Instance.Tolerance;

    public bool IsUnsound => PassesKnownValue && (Result.IsProvedInfeasible || WithBands is not { PassesKnownValue: false });

    public static string Heading =>
        $"{"instance",-14}{"vars",5}{"disc",5}  "
            + $"{"verdict",-11}{"best known",15}{"found",15}{"bound",15}{"CPU s",7}{"evaluations",12}  stop";

    private string Verdict => IsUnsound ? "UNSOUND" : IsBetter ? "better" : IsSolved ? "solved" : IsWorse ? "worse" : "infeasible";

    public static Run Of(Instance instance, IProblem design, SolveOptions options, double seconds)
    {
        var (result, spent) = CpuLimit.Solve(design, options, seconds);
        return new(instance, result, spent);
    }

    public override string ToString()
    {
        var discretes = Instance.Variables.Count(variable => variable.Type != "double");
        var stop = Result.IsProvedOptimal ? "proved" : Result.StopReason == StopReason.Cancelled ? "time" : Result.StopReason.ToString();
        return $"{Instance.Name,-14}{Instance.Variables.Length,5}{discretes,5}  {Verdict,-11}{Instance.Best,15:G8}{Result.Objective,15:G8}"
            + $"{Result.Bound,15:G8}{CpuSeconds,7:F2}{Result.Evaluations,12}  {stop}"
            + (OfPeer is null ? "" : $"; scip {(IsSolvedByPeer ? "solved" : "missed")} in {OfPeer.Seconds:F2} s")
            + (WithBands is null ? "" : $" (with bands: {WithBands.Result.Objective:G8}, bound {WithBands.Result.Bound:G8})");
    }
}

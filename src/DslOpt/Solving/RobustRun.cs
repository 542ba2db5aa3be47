using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>
/// Solves under tolerances and scatter. From the nominal optimum it takes turns: find each constraint's worst point, then solve with
/// those points fixed. The user's algorithm then looks for a better design elsewhere, and samples correct the reliability.
/// </summary>
internal sealed class RobustRun
{
    private const int MostTurns = 40;

    /// <summary>
    /// After so many turns the worst points may be going round in circles, so old ones are kept and the clearance doubles.
    /// </summary>
    private const int EasyTurns = 10;

    /// <summary>Smooth margins settle in about so many turns. One that takes more may be creeping along a jump.</summary>
    private const int QuickTurns = 4;

    private const int MostWideSearches = 8;
    private const int MostCorrections = 7;

    /// <summary>With fewer candidates per variable, a wide search of a black box would only take from the samples.</summary>
    private const int LeastWideBudget = 50;

    /// <summary>A rival must be better by more than the clearances can explain, as a share of the price of robustness.</summary>
    private const double RivalShare = 3;

    /// <summary>The share of the remaining budget that a round of samples leaves for a correction.</summary>
    private const double KeptForCorrection = 0.25;

    /// <summary>How long a run that is stopped still samples its design.</summary>
    private static readonly TimeSpan LateSampling = TimeSpan.FromMilliseconds(100);

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly RobustSteps steps;
    private readonly Result nominal;
    private Assessor? assessor;
    private Stresses? stresses;
    private Standing? best;
    private Standing? lastSampled;
    private ProofReport? wideProof;
    private Runaway? runaway;

    private RobustRun(Problem problem, SolveOptions options, RobustSteps steps, Result nominal)
    {
        this.problem = problem;
        this.options = options;
        this.steps = steps;
        this.nominal = nominal;
    }

    private Ledger Ledger => steps.Ledger;

    private Assessor Assessor =>
        assessor ??= new(new UncertainModel(problem.Snapshot, steps.Probe, nominal.Facts.Design), options.Reliability, options.Seed);

    private Stresses Stresses => stresses ??= new Stresses(Assessor);

    private double NominalCost => problem.Model.SwapSign(nominal.Objective);

    private bool IsOnTarget =>
        best is { Holds: true } && (!problem.Model.HasObjective || best.Cost <= problem.Model.SwapSign(options.Target ?? double.NaN));

    public static Result Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        using var steps = new RobustSteps(problem, options, cancellationToken);
        var nominal = problem.SolveForCost(steps.ForNominal(), cancellationToken);
        if (nominal.IsProvedInfeasible || nominal.History.Count == 0 || !nominal.Run.IsConfirmed)
        {
            return new Result(problem, nominal.Facts, nominal.Run with { Options = options }, nominal.History, nominal.Best);
        }

        steps.Ledger.CountPart(nominal.Evaluations, nominal.Gradients);
        return new RobustRun(problem, options, steps, nominal).Execute();
    }

    private Result Execute()
    {
        var hasEnded = steps.Supervise(() =>
        {
            Settle(nominal.Facts.Design, keepsOld: false);
            SearchWidely();
            CorrectBySampling();
        });

        // A correction that was cut short counts once it holds, if the samples have refuted the design before it.
        var isCorrected = best is { Holds: true, IsVerified: true } && lastSampled is not { Holds: true };
        best = hasEnded || isCorrected ? best : lastSampled ?? best;

        // Samples of formulas cost no budget, so the design that was reached still gets its rates.
        if (best is { Tally: null, Model: { IsFormulas: true, HasScatter: true } })
        {
            var end = Ledger.Elapsed + LateSampling;
            Interruption.Run(
                () => Ledger.IsInterrupted && Ledger.Elapsed > end, () => best = Assessor.Sample(best, round: 0, Assessor.WantedSamples));
        }

        Ledger.Finish();
        return best is null ? Unassessed() : Report(best);
    }

    /// <summary>Takes turns from a design until it holds, and offers each design on the way.</summary>
    private void Settle(double[] design, bool keepsOld, Prices? prices = null)
    {
        var lacksRoom = false;
        for (var turn = 0; turn < MostTurns; turn++)
        {
            var standing = Assessor.Follow(design) with { Prices = prices };
            standing = standing.Holds || lacksRoom ? Assessor.Verify(standing) : standing;
            Offer(standing);
            var isRival = keepsOld && turn == 0;
            Stresses.Add(standing, keepsOld: isRival || turn >= EasyTurns);
            if (lacksRoom || (standing.Holds && prices is not null))
            {
                return;
            }

            if (isRival || turn >= QuickTurns)
            {
                Stresses.Add(Assessor.AtEnds(standing), keepsOld: true);
            }

            var stressed = new StressedProblem(Assessor, Stresses, caution: Math.Pow(2, Math.Max(0, turn - EasyTurns)));
            var result = Solve(
                stressed,
                steps.ForLocalSearch(Stresses.EvaluationsEach, Assessor.Model.IsFormulas) with { Allowance = LocalAllowance() },
                design);
            result = result.IsFeasible ? result : Solve(stressed, WideOptions(), result.Facts.Design);
            lacksRoom = !result.IsFeasible;
            design = result.Facts.Design;
            prices = PricesOf(stressed, result);
        }
    }

    /// <summary>A local solver restarts for as long as nothing is feasible, which is the wide search's job.</summary>
    private long LocalAllowance()
    {
        const int PerVariable = 200;

        return Math.Min(steps.ForWideSearch(Stresses.EvaluationsEach).Allowance, PerVariable * (problem.Model.FreeSlots.Length + 1L));
    }

    private SolveOptions WideOptions()
    {
        var wide = steps.ForWideSearch(Stresses.EvaluationsEach);
        var isProofOfUse = !Assessor.Model.HasScatter || options.Proof == ProofEffort.Off;

        // The other half of the gap is left for the clearance.
        return wide with
        {
            Proof = isProofOfUse ? options.Proof : ProofEffort.Brief,
            Gap = Math.Max(options.Gap / 2, SolveOptions.LeastGap),
        };
    }

    private void SearchWidely()
    {
        for (var round = 0; round < MostWideSearches && !IsOnTarget; round++)
        {
            var wide = WideOptions();
            if (!Assessor.Model.IsFormulas && wide.Allowance < LeastWideBudget * problem.Model.FreeSlots.Length)
            {
                return;
            }

            var known = Stresses.All.Count;
            var rival = Solve(new StressedProblem(Assessor, Stresses, caution: 0), wide, best!.Design);
            wideProof = rival.Run.Proof;
            if (rival.Run.Runaway is { } way)
            {
                // The far design may have other worst points, which then bound the next search.
                var far = Assessor.Follow(way.To);
                Stresses.Add(far, keepsOld: true);
                runaway = best.Holds && Array.TrueForAll(far.Worst, worst => worst.Holds) ? way with { IsProved = false } : null;
                if (runaway is not null)
                {
                    return;
                }

                Settle(rival.Facts.Design, keepsOld: true);
                continue;
            }

            if (!rival.IsFeasible || (best.Holds && !IsClearlyBetter(problem.Model.SwapSign(rival.Objective))))
            {
                return;
            }

            var before = best;
            Settle(rival.Facts.Design, keepsOld: true);
            if (ReferenceEquals(best, before) && Stresses.All.Count == known)
            {
                return;
            }
        }
    }

    private bool IsClearlyBetter(double cost)
    {
        var clearance = Assessor.Model.Demands.Select(Assessor.Clearance).DefaultIfEmpty().Max();
        var explained = RivalShare * clearance * Math.Abs(best!.Cost - NominalCost);
        return cost < best.Cost - Math.Max(explained, (wideProof?.Finding.Scale.Times(options.Gap) ?? 0) / 4);
    }

    /// <summary>
    /// Samples and corrects in turns. It ends with the last design, unless that fails too often and an earlier one did not.
    /// </summary>
    private void CorrectBySampling()
    {
        for (var round = 0; Assessor.Model.HasScatter; round++)
        {
            var affordable = Assessor.Model.IsFormulas ? long.MaxValue : (long)((1 - KeptForCorrection) * steps.Probe.Remaining);
            var mayCorrect = best!.Holds && round < MostCorrections;
            var sampled = best = Assessor.Sample(best, round, Math.Min(Assessor.WantedSamples, affordable));
            if (sampled.Tally is not { } tally)
            {
                return;
            }

            if (lastSampled?.Tally is { } earlier)
            {
                tally.KeepFullerBlames(earlier);
            }

            lastSampled = sampled.Holds || lastSampled is not { Holds: true } ? sampled : lastSampled;
            if (!mayCorrect || !Assessor.Correct(sampled, round))
            {
                best = lastSampled;
                return;
            }

            Stresses.ForgetScatter();
            best = null;
            Settle(sampled.Design, keepsOld: false);
            if (best is not { Holds: true, IsVerified: true })
            {
                best = lastSampled;
                return;
            }
        }
    }

    private void Offer(Standing standing)
    {
        if (best is null || !best.Outcome.Beats(standing.Outcome))
        {
            best = standing;
            Enter(standing);
        }
    }

    private void Enter(Standing standing)
    {
        var measurement = new Measurement([.. standing.Design]);
        measurement.CopyFrom(standing.Nominal);
        problem.Snapshot.Align(measurement);
        measurement.Outcome = standing.Outcome;
        steps.Probe.Settle();
        Ledger.Best.Replace(problem.Model.Encode(standing.Design), measurement, Ledger.Evaluations);
    }

    private Result Solve(StressedProblem stressed, SolveOptions chosen, double[] start) => steps.Run(
        stressed,
        (ordinary, token) => ordinary.SolveForCost(chosen with { Start = [stressed.Snapshot.Instantiate(start)] }, token),
        result => result.Run);

    private Prices PricesOf(StressedProblem stressed, Result result)
    {
        var model = Assessor.Model;
        var ofBounds = result.Facts.BoundPrices ?? [.. result.Facts.Design.Select(_ => double.NaN)];
        var prices = new Prices(new double[model.Demands.Count], new double[model.Lines.Count], new bool[model.Lines.Count], ofBounds);
        var firstStress = stressed.Lines.Length - stressed.Stresses.Count;
        foreach (var (row, constraint) in result.Constraints.Index())
        {
            var price = constraint.ShadowPrice ?? (constraint.IsActive ? double.NaN : 0);
            prices.OfLines[stressed.Lines[row].Number] += price;
            prices.IsActive[stressed.Lines[row].Number] |= constraint.IsActive;
            if (row >= firstStress)
            {
                prices.OfDemands[stressed.Stresses[row - firstStress].Demand] += price;
            }
        }

        return prices;
    }

    private Result Unassessed()
    {
        Ledger.Notes.Add("The run ended before the tolerances and the scatter were assessed, so this is the nominal design.");
        return new Result(problem, nominal.Facts, Facts(proof: null, isConfirmed: false), [], nominal.Best);
    }

    private Result Report(Standing standing)
    {
        if (!Ledger.Best.Measurement.Design.SequenceEqual(standing.Design) || Ledger.Best.Outcome != standing.Outcome)
        {
            Enter(standing);
        }

        var check = new LastCheck(problem.Snapshot, Ledger, steps.Settings, Ledger.Best.Measurement);
        var instance = SolveRun.Confirm(problem, check, Ledger, steps.Settings);
        var findings = new Findings(standing);
        Ledger.Notes.AddRange(findings.OfDesign());
        if (standing.Holds && nominal is { IsFeasible: true, IsUnbounded: false } && problem.Model.HasObjective)
        {
            Ledger.Notes.AddRange(findings.OfPrice(NominalCost));
        }

        var proof = check.HasFailed || runaway is not null ? null : ProofOf(standing);
        Ledger.Notes.AddRange(runaway is null ? [] : [runaway.Describe(problem.Model)]);
        Ledger.Notes.AddRange(proof is null ? [] : [proof.Text]);
        return new Result(problem, DesignFacts.Of(standing), Facts(proof, !check.HasFailed), Ledger.Best.History, instance);
    }

    private RunFacts Facts(ProofReport? proof, bool isConfirmed)
    {
        var facts = new RunFacts(options, Ledger, proof)
        {
            IsConfirmed = isConfirmed,
            Runaway = runaway,
            NonFiniteEvaluations = nominal.NonFiniteEvaluations,
            FailedEvaluations = nominal.FailedEvaluations,
            FailureCauses = nominal.FailureCauses,
        };
        return IsOnTarget && problem.Model.HasObjective ? facts with { StopReason = StopReason.TargetReached } : facts;
    }

    /// <summary>A bound for some points of the tolerances holds for all of them. The design itself must be proved to hold, too.</summary>
    private ProofReport? ProofOf(Standing standing)
    {
        if (options.Proof == ProofEffort.Off || (standing.Holds && !problem.Model.HasObjective))
        {
            return null;
        }

        var finding = wideProof?.Finding;
        var obstacle = standing.Model.HasScatter ? "a reliability is estimated, not proved"
            : !standing.Model.IsFormulas ? "the class is a black box"
            : standing.Holds && standing.Unproved is [var first, ..] ? $"the worst case of {first.Line.Name} is not proved"
            : finding is null ? "the run ended first"
            : null;
        var found = obstacle is not null ? new Finding { Obstacle = obstacle }
            : finding!.Obstacle.Length > 0 ? finding
            : finding with { Obstacle = "the worst points keep moving with the design" };
        return new ProofReport(problem.Model, found, standing.Outcome, options.Gap, wideProof?.Conflict ?? []);
    }
}

using System.Runtime.CompilerServices;
using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>A run's accounts: what was spent, what failed, the best so far, and whether to go on.</summary>
internal sealed partial class Ledger : IDisposable
{
    private const int CausesKept = 5;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    private readonly Model model;
    private readonly RunSettings settings;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenSource? deadline;
    private readonly TimeSpan? timeLimit;
    private double targetCost;
    private TimeSpan nextProgress;
    private StopReason? stop;
    private double? firstCost;
    private int openEndsIgnored;

    public Ledger(Model model, RunSettings settings, CancellationToken cancellation)
    {
        this.model = model;
        this.settings = settings;
        this.cancellation = cancellation;
        timeLimit = settings.TimeLimit;
        Budget = settings.MaxEvaluations ?? settings.DefaultBudget;
        targetCost = settings.Target is { } target ? model.SwapSign(target) : double.NegativeInfinity;
        targetCost = model.HasObjective ? targetCost : double.MaxValue;
        Best = new Incumbent(model);

        // A stage's share of the time is no reason to cut an evaluation short.
        var left = (settings.Watchdog.Limit - Elapsed)?.TotalMilliseconds;
        if (left < int.MaxValue && (model.Has(ModelTraits.Simulated) || settings.OpenWorkers is not null))
        {
            deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            deadline.CancelAfter((int)Math.Max(0, Math.Ceiling(left.Value)));
        }

        Token = deadline?.Token ?? cancellation;
    }

    public long Budget { get; private set; }

    /// <summary>Whether the user set the budget, and so wants it used.</summary>
    public bool IsBudgetGiven => settings.MaxEvaluations is not null;

    public long Evaluations { get; private set; }

    public long Gradients { get; private set; }

    public long NonFinite { get; private set; }

    public long Failures { get; private set; }

    /// <summary>How many finite evaluations the class's own members gave, if all had the same cost; else 0.</summary>
    public long EqualCosts { get; private set; }

    public List<string> FailureCauses { get; } = [];

    /// <summary>The evaluation whose exception ended the run.</summary>
    public Measurement? Failure { get; private set; }

    /// <summary>Sentences for the reader of the result.</summary>
    public List<string> Notes { get; } = [];

    public Incumbent Best { get; }

    /// <summary>Cancelled by the user or by the time limit. Simulations get it.</summary>
    public CancellationToken Token { get; }

    public bool IsRunning => stop is null;

    /// <summary>Any feasible design will do, and there is one. The run goes on only to let a descent settle its equalities.</summary>
    public bool IsSatisfied => !model.HasObjective && Best.Outcome.IsFeasible;

    public StopReason StopReason => stop ?? StopReason.Converged;

    public TimeSpan Elapsed => settings.Watchdog.Elapsed;

    /// <summary>
    /// Safe from any thread. The clock never stops the first evaluation from starting, so a short limit still gives a design.
    /// </summary>
    public bool IsInterrupted =>
        Token.IsCancellationRequested
        || (timeLimit is { } limit && HasBegun && Elapsed >= (heldBack > 0 ? SearchShareOfTime * limit : limit));

    /// <summary>Set once an evaluation has run.</summary>
    public bool HasBegun { get; set; }

    private bool IsOverdue => Token.IsCancellationRequested || (HasBegun && Elapsed >= timeLimit);

    /// <summary>Runs a search so that the time limit and cancellation end it wherever it is, even within an evaluation.</summary>
    /// <returns>False if they cut it off, in which case the caller ends its batch.</returns>
    public bool Supervise(Action search)
    {
        var hasReturned = false;
        void Attempt() => hasReturned = Interruption.Run(timeLimit is null && !Token.CanBeCanceled ? null : () => IsOverdue, search);

        if (model.IsAllFormulas && !model.Has(ModelTraits.Analysed))
        {
            Attempt();
        }
        else
        {
            settings.Watchdog.Watch(Attempt, model.Has(ModelTraits.Cancellable) ? LocalRunner.Grace : TimeSpan.Zero);
        }

        return hasReturned;
    }

    /// <summary>Runs work that may take a share of the time that is left, and is given up then.</summary>
    /// <returns>Whether it ended within that share.</returns>
    public bool WithShareOfTime(double share, Action work)
    {
        var end = Elapsed + (share * (timeLimit - Elapsed));
        var hasReturned = Interruption.Within(end is null ? null : () => HasBegun && Elapsed >= end, work);
        if (!hasReturned || IsInterrupted)
        {
            EndBatch();
        }

        return hasReturned && !(Elapsed >= end);
    }

    public bool MeetsTarget(double cost) => cost <= targetCost;

    public void NoteLeftRunning() => Notes.AddRange(settings.Watchdog.AboutLeftRunning(model));

    /// <summary>For a proof that follows a search. A run that ended only for want of budget goes on.</summary>
    public void SetBudget(long budget)
    {
        Budget = budget;
        stop = stop == StopReason.MaxEvaluations && Evaluations < budget ? null : stop;
    }

    /// <summary>How many of <paramref name="wanted"/> evaluations may start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Admit(int wanted) => stop is null && !Token.IsCancellationRequested ? (int)Math.Min(wanted, Usable - Evaluations) : 0;

    /// <summary>Counts evaluations that are finite and no better than the best.</summary>
    public void Count(int evaluations) => Evaluations += evaluations;

    /// <summary>Counts an evaluation that is no better than the best.</summary>
    public void Count(Outcome outcome)
    {
        Evaluations++;
        NonFinite += outcome.IsFinite ? 0 : 1;
    }

    /// <summary>Counts what a part of this run spent on a ledger of its own.</summary>
    public void CountPart(long evaluations, long gradients = 0)
    {
        Evaluations += evaluations;
        Gradients += gradients;
    }

    /// <summary>Counts a gradient as a batch of its own.</summary>
    /// <returns>False if the run has no room for it.</returns>
    public bool SpendGradient()
    {
        var isAdmitted = Admit(1) == 1;
        if (isAdmitted)
        {
            CountGradient();
        }

        EndBatch();
        return isAdmitted;
    }

    public void CountGradient()
    {
        Evaluations++;
        Gradients++;
    }

    /// <summary>Counts a finished measurement and keeps it if it is the best so far.</summary>
    public void Record(ReadOnlySpan<double> point, Measurement measurement)
    {
        if (measurement.Failure is null)
        {
            Count(measurement.Outcome);
            NoteCost(measurement.Outcome);
            if (heldBack > 0 && measurement.Outcome.IsFinite)
            {
                NoteDraw(point, measurement.Outcome);
            }
        }
        else if (!RecordFailure(measurement))
        {
            return;
        }

        Best.Offer(point, measurement, Evaluations);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndBatch()
    {
        HasBegun = true;
        if (Evaluations >= Usable || Best.Outcome.Cost <= targetCost || IsInterrupted)
        {
            DecideStop();
        }

        if (Best.OpenEndsReached > openEndsIgnored)
        {
            DecideAtOpenEnd();
        }

        if (settings.Progress is not null && Elapsed >= nextProgress)
        {
            ReportProgress();
        }
    }

    public void Finish()
    {
        stop = stop is null or StopReason.MaxEvaluations ? searchStop ?? stop ?? StopReason.Converged : stop;
        ReportProgress();
    }

    public void Dispose() => deadline?.Dispose();

    private void NoteCost(Outcome outcome)
    {
        if (outcome.IsFinite && (firstCost is null || EqualCosts > 0))
        {
            firstCost ??= outcome.Cost;
            EqualCosts = outcome.Cost == firstCost ? EqualCosts + 1 : 0;
        }
    }

    /// <returns>Whether the run goes on.</returns>
    private bool RecordFailure(Measurement measurement)
    {
        Evaluations++;
        if (Failures++ < CausesKept)
        {
            var failure = measurement.Failure!;
            FailureCauses.Add($"{RecordedFailure.NameOf(failure)} at {NumberText.Design(model, measurement.Design)}: {failure.Message}");
        }

        var isForgiven = settings.Forgives(measurement.Failure!);
        if (!isForgiven && Failure is null)
        {
            stop = StopReason.Failed;
            Failure = new Measurement(new double[model.Axes.Length]);
            Failure.CopyFrom(measurement);
        }

        return isForgiven;
    }

    private void DecideStop() => stop ??=
        Best.Outcome.IsFeasible && !model.HasObjective && Best.IsBeyondDoubt ? StopReason.Converged
        : Best.Outcome.IsFeasible && model.HasObjective && Best.Standing.Cost <= targetCost ? StopReason.TargetReached
        : Evaluations >= Usable ? StopReason.MaxEvaluations
        : cancellation.IsCancellationRequested ? StopReason.Cancelled
        : IsInterrupted ? StopReason.TimeLimit
        : null;

    /// <summary>A variable that does not matter may drift there and stay, so the question is asked ever more rarely.</summary>
    private void DecideAtOpenEnd()
    {
        openEndsIgnored = (2 * Best.OpenEndsReached) - 1;
        var design = Best.FarMiss ?? Best.Measurement.Design;
        if (stop is null && model.IsAtOpenEnd(design) && settings.StopsAtOpenEnd?.Invoke(design, Best.FarMiss is not null) == true)
        {
            stop = StopReason.Converged;
        }
    }

    private void ReportProgress()
    {
        nextProgress = Elapsed + ProgressInterval;
        settings.Progress?.Report(new SolveProgress(Evaluations, Budget, Best.Objective, Best.Outcome.IsFeasible, Elapsed));
    }
}

using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>
/// Runs routines side by side, gathering what they wait for into one batch. The batches do not depend on the number of threads.
/// </summary>
internal sealed class Lockstep(Search search)
{
    private readonly List<Sample> waiting = [];
    private readonly Incumbent best = search.Ledger.Best;
    private Population batch = search.CreatePopulation(1);
    private Func<int, double[]?>? designOf;

    /// <returns>False if the run ended first.</returns>
    public bool Run(params Work[] jobs)
    {
        var stacks = new Stack<Routine>[jobs.Length];
        for (var i = 0; i < jobs.Length; i++)
        {
            stacks[i] = new();
            stacks[i].Push(jobs[i] as Routine ?? new([jobs[i]]));
        }

        while (search.IsRunning)
        {
            waiting.Clear();
            foreach (var stack in stacks)
            {
                Advance(stack);
            }

            if (waiting.Count == 0 || !search.IsRunning)
            {
                return search.IsRunning;
            }

            Evaluate();
        }

        return false;
    }

    /// <returns>Whether the sample is a start design, whose values it now has without another evaluation.</returns>
    public bool Recall(Sample sample)
    {
        if (search.MeasurementOfStart(sample.Point) is not { } measurement)
        {
            return false;
        }

        sample.Outcome = measurement.Outcome;
        if (sample.IsFinite)
        {
            Fill(sample, measurement);
        }

        return true;
    }

    private void Advance(Stack<Routine> stack)
    {
        for (var before = waiting.Count; stack.Count > 0 && waiting.Count == before && search.IsRunning;)
        {
            Interruption.Poll();
            var steps = stack.Peek().Steps;
            if (steps.MoveNext())
            {
                Take(steps.Current, stack);
            }
            else
            {
                stack.Pop();
            }
        }
    }

    private void Take(Work work, Stack<Routine> stack)
    {
        switch (work)
        {
            case Routine routine:
                stack.Push(routine);
                break;
            case Sample sample:
                waiting.Add(sample);
                break;
            case Samples samples:
                waiting.AddRange(samples.Items);
                break;
        }
    }

    private void Evaluate()
    {
        batch = batch.Capacity < waiting.Count ? search.CreatePopulation(waiting.Count) : batch;
        batch.Count = waiting.Count;
        for (var i = 0; i < waiting.Count; i++)
        {
            waiting[i].Point.CopyTo(batch[i]);
        }

        var measured = search.Evaluator.EvaluateExactly(batch, designOf: designOf ??= i => waiting[i].Design);
        for (var i = 0; i < waiting.Count; i++)
        {
            var sample = waiting[i];
            batch[i].CopyTo(sample.Point);
            sample.Outcome = batch.OutcomeOf(i);
            if (i < measured && sample.IsFinite)
            {
                Fill(sample, search.Evaluator.MeasurementOf(i));
            }
        }

        search.Observer?.OnBatch(search, batch);
    }

    private void Fill(Sample sample, Measurement measurement)
    {
        TakeMargins(sample, search.Model, measurement.Readings.Values);
        sample.Readings = sample.Readings is null ? null : measurement.Readings.Values.ToArray();
        sample.Residuals = search.Model.IsAllFormulas ? [] : measurement.Readings.Residuals;
        sample.Looseness = best.Looseness.Of(measurement.Readings.Values);
        sample.Doubt = best.DoubtAbout(measurement);
        if (sample.IsSettled)
        {
            best.OfferSettled(sample.Point, measurement, search.Evaluations);
        }
    }

    private void TakeMargins(Sample sample, Model model, ReadOnlySpan<double> readings)
    {
        var rows = search.Evaluator.Derivatives.RowsFor(readings);
        if (model.CountMargins(readings) != rows.Length)
        {
            // An array constraint changed its length, so this point's margins cannot be compared with the others'.
            sample.Outcome = Outcome.Worst;
            return;
        }

        sample.Margins = sample.Margins.Length == rows.Length ? sample.Margins : new double[rows.Length];
        model.WriteMargins(readings, sample.Margins);
    }
}

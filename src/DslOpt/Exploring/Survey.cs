using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;

namespace DslOpt.Exploring;

/// <summary>Evaluates the designs of an exploration, and keeps count of those that fail.</summary>
internal sealed class Survey(Problem problem, Snapshot layout, SolveOptions options, CancellationToken cancellationToken)
{
    /// <summary>A batch holds about so many numbers at most, which take some 30 MB.</summary>
    private const int MostNumbers = 4_000_000;

    private const int LargestBatch = 4096;

    private DirectRun? run;
    private int numbersEach = layout.Declared.Axes.Length;

    /// <summary>Null until an evaluation has given values.</summary>
    public OutputTable? Outputs { get; private set; }

    public long Evaluations { get; private set; }

    /// <summary>How many threw, or gave an objective or a constraint that is not finite.</summary>
    public long Failures { get; private set; }

    public string? FirstFailure { get; private set; }

    public int BatchSize => Math.Min(LargestBatch, MostNumbers / numbersEach);

    /// <summary>Lets the work call <see cref="Measure"/>, for a share of the time that is left.</summary>
    /// <returns>False if the time limit or cancellation ended it.</returns>
    public bool Run(double shareOfTime, Action work)
    {
        var own = options with { MaxEvaluations = long.MaxValue, TimeLimit = options.ShareOfTime(shareOfTime), Target = null };
        using var direct = new DirectRun(problem, own with { Progress = null }, layout, cancellationToken);
        run = direct;
        return direct.Supervise(work);
    }

    /// <param name="designs">One batch.</param>
    /// <param name="noiseSeedOf">Designs with the same seed get the same draws of <see cref="Noise"/>.</param>
    /// <param name="take">Gets their responses, even if the run ends within the batch. Those that are not finished are null.</param>
    /// <exception cref="EvaluationException">The class threw.</exception>
    public void Measure(List<double[]> designs, Func<int, long> noiseSeedOf, Action<Response?[]> take)
    {
        var measured = new Measurement?[designs.Count];
        try
        {
            run!.Measure(designs, (number, measurement) => measured[number] = Checked(measurement), number => KeyOf(noiseSeedOf(number)));
        }
        finally
        {
            take(ResponsesOf(measured));
        }
    }

    private Measurement Checked(Measurement measurement) => measurement.Failure is { } failure && !run!.Settings.Forgives(failure)
        ? throw SolveRun.Explain(problem, measurement, null)
        : measurement;

    private ulong KeyOf(long seed)
    {
        var state = ((ulong)options.Seed << 32) + (ulong)seed;
        return problem.Model.Has(ModelTraits.Noisy) ? RandomSource.SplitMix(ref state) | 1 : 0;
    }

    private Response?[] ResponsesOf(Measurement?[] measured)
    {
        if (Outputs is null && Array.Find(measured, each => each is { HasReadings: true }) is { } example)
        {
            Outputs = new OutputTable(layout, example);
            numbersEach += example.Readings.Values.Length + example.Readings.Residuals.Sum(residuals => residuals.Length);
        }

        foreach (var measurement in measured.OfType<Measurement>())
        {
            Evaluations++;
            Failures += measurement.HasReadings && layout.Model.Judge(measurement.Readings.Values).IsFinite ? 0 : 1;
            FirstFailure ??= measurement.Failure?.Message;
        }

        return Array.ConvertAll(measured, measurement => measurement is null ? null : Outputs?.Of(measurement));
    }
}

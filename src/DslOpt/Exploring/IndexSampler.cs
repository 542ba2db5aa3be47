using DslOpt.Algorithms;

namespace DslOpt.Exploring;

/// <summary>
/// Draws the samples for Sobol's indices. A screening leaves out the design B of each, which makes the radial design of Campolongo,
/// Saltelli and Cariboni, "From screening to quantitative sensitivity analysis: a unified approach", and gives only total indices.
/// </summary>
internal sealed class IndexSampler
{
    /// <summary>With fewer samples, a first-order index would be mostly error.</summary>
    private const int LeastForSobol = 128;

    /// <summary>Without a budget, sampling ends once every standard error is below this.</summary>
    private const double WantedError = 0.003;

    /// <summary>Errors from fewer samples may be small by luck.</summary>
    private const int LeastToStop = 1024;

    // The table of designs has at most so many rows and cells.
    private const int MostKept = 1024;
    private const int MostCells = 1_000_000;

    private readonly InputSpace space;
    private readonly Survey survey;
    private readonly ScrambledHalton[] sequences;
    private readonly long affordable;
    private SobolSums[] sums = [];

    public IndexSampler(InputSpace space, Survey survey, long budget, int seed)
    {
        (this.space, this.survey) = (space, survey);
        IsScreening = budget < EvaluationsForSobol(space);
        affordable = budget / DesignsEach;

        // So few points fill the space better as one sequence. Its groups are then not independent, and overstate the errors.
        var random = new RandomSource((ulong)seed);
        var count = IsScreening ? 1 : SobolSums.Groups;
        sequences = [.. Enumerable.Range(0, count).Select(_ => new ScrambledHalton(2 * space.Dimension, random))];
    }

    public bool IsScreening { get; }

    /// <summary>How many samples are whole.</summary>
    public long Count { get; private set; }

    /// <summary>The first designs A.</summary>
    public List<(double[] Design, Response Response)> Kept { get; } = [];

    public IEnumerable<string> ConstantOutputs =>
        survey.Outputs?.Names.Zip(sums).Where(pair => pair.Second.IsConstant).Select(pair => pair.First) ?? [];

    private bool IsAccurate => !Influences().Any(each => Math.Max(each.TotalError, each.AloneError ?? 0) > WantedError);

    private int DesignsEach => space.Inputs.Count + (IsScreening ? 1 : 2);

    public static long EvaluationsForSobol(InputSpace space) => LeastForSobol * (space.Inputs.Count + 2L);

    /// <summary>Two samples of a screening.</summary>
    public static long LeastEvaluations(InputSpace space) => 2 * (space.Inputs.Count + 1L);

    public void Run(bool mayStopEarly)
    {
        for (long drawn = 0, nextLook = LeastToStop; drawn < affordable;)
        {
            // Batches grow, so that little of a slow simulation's work is lost when the time ends.
            var size = Math.Clamp(Math.Max(SobolSums.Groups, drawn), 1, Math.Max(1, survey.BatchSize / DesignsEach));
            var (first, count) = (drawn, (int)Math.Min(size, Math.Min(affordable, nextLook) - drawn));
            List<double[]> designs = [.. Enumerable.Range(0, count).SelectMany(k => DesignsOf(first + k))];
            survey.Measure(designs, number => NoiseSeedOf(first, number), responses => Take(first, designs, responses));
            drawn += count;
            if (drawn == nextLook && mayStopEarly && IsAccurate)
            {
                return;
            }

            nextLook *= drawn == nextLook ? 2 : 1;
        }
    }

    public IEnumerable<Influence> Influences() => sums.SelectMany((ofOutput, k) => ofOutput.Indices().Zip(space.Inputs, (indices, input) =>
        new Influence(survey.Outputs!.Names[k], input.Name, indices.Total.Value, indices.Total.Error)
        {
            Alone = IsScreening ? null : indices.Alone.Value,
            AloneError = IsScreening ? null : indices.Alone.Error,
        }));

    /// <summary>A and the mixed designs share their noise, which so drops out of their differences. B has its own.</summary>
    private long NoiseSeedOf(long first, int number) =>
        (2 * (first + (number / DesignsEach))) + (number % DesignsEach > space.Inputs.Count ? 1 : 0);

    /// <summary>A, the mixed designs, and B.</summary>
    private IEnumerable<double[]> DesignsOf(long sample)
    {
        var point = sequences[sample % sequences.Length].Point(sample / sequences.Length);
        var (a, b) = (space.DesignAt([.. point.Where((_, j) => j % 2 == 0)]), space.DesignAt([.. point.Where((_, j) => j % 2 == 1)]));
        var mixed = space.Inputs.Select(input =>
        {
            double[] design = [.. a];
            Array.ForEach(input.Slots, slot => design[slot] = b[slot]);
            return design;
        });
        return IsScreening ? [a, .. mixed] : [a, .. mixed, b];
    }

    private void Take(long first, List<double[]> designs, Response?[] responses)
    {
        var inputs = space.Inputs.Count;
        sums = sums.Length > 0 ? sums : Array.ConvertAll(survey.Outputs?.Names ?? [], _ => new SobolSums(inputs));
        foreach (var (k, sample) in responses.Chunk(DesignsEach).Index().Where(each => Array.TrueForAll(each.Item, one => one is not null)))
        {
            var group = (int)((first + k) % SobolSums.Groups);
            for (var output = 0; output < sums.Length; output++)
            {
                var values = Array.ConvertAll(sample, response => response!.Values[output]);
                sums[output].Add(group, values[0], IsScreening ? null : values[^1], values.AsSpan(1, inputs));
            }

            if (Count++ < Math.Min(MostKept, MostCells / designs[0].Length))
            {
                Kept.Add((designs[k * DesignsEach], sample[0]!));
            }
        }
    }
}

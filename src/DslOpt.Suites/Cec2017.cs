using DslOpt.CompilerServices;
using DslOpt.Suites.Cec;

namespace DslOpt.Suites;

/// <summary>
/// The 29 functions of the CEC 2017 and 2018 competitions (Awad, Ali, Liang, Qu and Suganthan), as the organisers' program
/// computes them, on [−100, 100] in every variable.
/// </summary>
public sealed class Cec2017 : Benchmark
{
    private const double Reach = 100;

    /// <summary>A function with the organisers' data or, without a folder, with shifts and rotations of its own.</summary>
    /// <param name="function">1 or 3 to 30. F2 was withdrawn.</param>
    /// <param name="dimension">10, 30, 50 or 100.</param>
    /// <param name="dataFolder">The folder of the organisers' shift, matrix and shuffle files.</param>
    /// <param name="seed">Without a folder, chooses the instance.</param>
    /// <exception cref="ArgumentException">There is no such function or dimension.</exception>
    /// <exception cref="FileNotFoundException">A file is missing.</exception>
    /// <exception cref="InvalidDataException">A file is short or garbled. The message has its name and line.</exception>
    public Cec2017(int function, int dimension, string? dataFolder = null, int seed = 0)
        : base(Build(function, dimension, dataFolder, seed)) => (Function, DataFolder, Seed) = (function, dataFolder, seed);

    /// <summary>The numbers of the 29 functions.</summary>
    public static IReadOnlyList<int> Functions { get; } = [1, .. Enumerable.Range(3, 28)];

    /// <summary>The function's number.</summary>
    public int Function { get; }

    /// <summary>Where the data was read, or null for a seeded instance.</summary>
    public string? DataFolder { get; }

    /// <summary>The seed of a seeded instance.</summary>
    public int Seed { get; }

    /// <summary>Whether it has the organisers' data, so that results can be compared with published tables.</summary>
    public bool IsComparable => DataFolder is not null;

    /// <inheritdoc/>
    public override string Name => FormattableString.Invariant($"CEC 2017 F{Function} D{Dimension}")
        + (IsComparable ? "" : FormattableString.Invariant($" (seed {Seed}, not comparable with published tables)"));

    /// <inheritdoc/>
    public override double Minimum => 100 * Function;

    private protected override void Identify(IdentityBuilder identity) =>
        identity.Parameter("Data", ((CecLandscape)Landscape).Function.Fingerprint);

    private static CecLandscape Build(int function, int dimension, string? dataFolder, int seed)
    {
        var recipe = Recipe.Of(function) ?? throw Refusal(nameof(function), function, "1 or from 3 to 30");
        if (dimension is not (10 or 30 or 50 or 100))
        {
            throw Refusal(nameof(dimension), dimension, "10, 30, 50 or 100");
        }

        var placements = dataFolder is null ? SeededData.Draw(recipe, dimension, seed) : DataFiles.Read(recipe, dimension, dataFolder);
        return new()
        {
            Function = new CecFunction(recipe, placements),
            X = new double[dimension],
            Lower = [.. Enumerable.Repeat(-Reach, dimension)],
            Upper = [.. Enumerable.Repeat(Reach, dimension)],
        };
    }
}

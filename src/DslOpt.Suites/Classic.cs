using System.Globalization;
using DslOpt.Suites.Classics;

namespace DslOpt.Suites;

/// <summary>
/// F1 to F23 of Yao, Liu and Lin, "Evolutionary Programming Made Faster", and M1 to M12, the functions of Tunay's paper on the
/// improved monkey algorithm.
/// </summary>
public sealed class Classic : Benchmark
{
    private const int UsualDimension = 30;
    private const int MostVariables = 1_000_000;

    private readonly Entry entry;

    /// <summary>One of F1 to F23 by its number.</summary>
    /// <inheritdoc cref="Classic(string, int?)"/>
    public Classic(int function, int? dimension = null)
        : this(string.Create(CultureInfo.InvariantCulture, $"F{function}"), dimension)
    {
    }

    /// <summary>A function by its id.</summary>
    /// <param name="function">"F1" to "F23" or "M1" to "M12", in any letter case.</param>
    /// <param name="dimension">At least 2; 30 when null. F14 to F23 have a dimension of their own and take no other.</param>
    /// <exception cref="ArgumentException">There is no such function, or it does not have that dimension.</exception>
    public Classic(string function, int? dimension = null)
        : this(Catalogue.Find(function) ?? throw Refusal(nameof(function), function, "F1 to F23 or M1 to M12"), dimension)
    {
    }

    private Classic(Entry entry, int? dimension)
        : base(entry.Create())
    {
        this.entry = entry;
        var count = dimension ?? entry.Dimension ?? UsualDimension;
        if (entry.Dimension is { } own ? count != own : count is < 2 or > MostVariables)
        {
            throw Refusal(
                nameof(dimension), count, entry.Dimension is null ? $"from 2 to {MostVariables}" : $"{entry.Dimension} for {entry.Id}");
        }

        Landscape.X = new double[count];
        Place();
    }

    /// <summary>The ids of all 35 functions.</summary>
    public static IReadOnlyList<string> Functions { get; } = [.. Catalogue.Entries.Select(entry => entry.Id)];

    /// <summary>The id, such as "F9".</summary>
    public string Function => entry.Id;

    /// <summary>
    /// Evaluates f(x − o), where o alternates in sign and grows from 0.2 to 0.6 of the box's half-width. F8 and F14 to F23, whose
    /// minimiser would leave the box, take their box along.
    /// </summary>
    public bool Shifted
    {
        get;
        init
        {
            field = value;
            Place();
        }
    }

    /// <summary>
    /// One interval for every variable in place of the usual box, for papers that use another.
    /// <see cref="Minimum"/> stays that of the usual box.
    /// </summary>
    public (double Min, double Max)? Bounds
    {
        get;
        init
        {
            field = value;
            Place();
        }
    }

    /// <inheritdoc/>
    public override string Name => $"{entry.Id} {entry.Title} D{Dimension}{(Shifted ? " shifted" : "")}";

    /// <inheritdoc/>
    public override double Minimum => entry.Minimum + (entry.MinimumPerVariable * Dimension);

    private void Place()
    {
        double[] lower = new double[Dimension], upper = new double[Dimension], offset = new double[Dimension];
        for (var j = 0; j < Dimension; j++)
        {
            var (min, max) = Bounds ?? entry.Box[j % entry.Box.Length];
            offset[j] = Shifted ? (j % 2 == 0 ? -1 : 1) * (0.2 + (0.4 * (j + 1) / Dimension)) * (max - min) / 2 : 0;
            (lower[j], upper[j]) = entry.MovesWithItsBox ? (min + offset[j], max + offset[j]) : (min, max);
        }

        (Landscape.Lower, Landscape.Upper, ((Shiftable)Landscape).Offset) = (lower, upper, offset);
    }
}

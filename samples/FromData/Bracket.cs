using DslOpt;

namespace FromData;

public sealed record Section(string Name, [property: Unit("mm²")] double Area, [property: Unit("mm^4")] double Inertia);

public sealed record Joint([property: Unit("mm")] double X, [property: Unit("mm")] double Y, bool IsPinned = false);

/// <summary>A steel tube between two joints.</summary>
public sealed class Bar(Joint start, Joint end, IReadOnlyList<Section> stock)
{
    [Unit("MPa")] public const double Modulus = 210_000;

    private const double BucklingSafety = 2;

    public Joint Start => start;

    public Joint End => end;

    public IReadOnlyList<Section> Stock => stock;

    [Variable(From = nameof(Stock))]
    public Section Tube { get; set; } = stock[^1];

    /// <summary>Tension is positive.</summary>
    [Unit("N")]
    public double Force { get; set; }

    public double Length => double.Hypot(End.X - Start.X, End.Y - Start.Y);

    [Constraint(AtLeast = -160, AtMost = 160, Unit = "MPa")]
    public double Stress => Force / Tube.Area;

    [Constraint(Unit = "N")]
    public bool NoBuckling => -BucklingSafety * Force <= Math.PI * Math.PI * Modulus * Tube.Inertia / (Length * Length);
}

/// <summary>The lightest cross-braced wall bracket from stock tubes. It has one bar more than statics needs.</summary>
[Problem]
public partial class Bracket
{
    [Unit("kg/mm³")] private const double Density = 7.85e-6;

    private static readonly Joint Foot = new(0, 0, IsPinned: true), Head = new(0, 1500, IsPinned: true);
    private static readonly Joint Hook = new(2000, 0), Corner = new(2000, 1500);

    /// <summary>Each has two unknowns: its movement along X, then along Y.</summary>
    private static readonly Joint[] Free = [Hook, Corner];

    public Bracket(IReadOnlyList<Section> sections) => Bars =
    [
        new(Foot, Hook, sections), new(Head, Corner, sections), new(Hook, Corner, sections),
        new(Foot, Corner, sections), new(Head, Hook, sections),
    ];

    /// <summary>Hangs from the hook.</summary>
    [Unit("N")]
    public double Load { get; init; } = 120_000;

    [Part]
    public List<Bar> Bars { get; }

    [Objective(Unit = "kg")]
    public double Mass => Bars.Sum(bar => Density * bar.Tube.Area * bar.Length);

    [Constraint(AtMost = 4.5, Unit = "mm")]
    public double Sag { get; private set; }

    /// <summary>The direct stiffness method.</summary>
    [Simulation]
    public void Analyse()
    {
        var unknowns = 2 * Free.Length;
        var stiffness = new double[unknowns, unknowns];
        foreach (var bar in Bars)
        {
            var stretch = StretchPerMovement(bar);
            for (var i = 0; i < unknowns; i++)
            {
                for (var j = 0; j < unknowns; j++)
                {
                    stiffness[i, j] += SpringRate(bar) * stretch[i] * stretch[j];
                }
            }
        }

        var movements = Eliminate(stiffness, [0, -Load, 0, 0]);
        Sag = -movements[1];
        foreach (var bar in Bars)
        {
            bar.Force = SpringRate(bar) * StretchPerMovement(bar).Zip(movements, (share, movement) => share * movement).Sum();
        }
    }

    private static double SpringRate(Bar bar) => Bar.Modulus * bar.Tube.Area / bar.Length;

    private static double[] StretchPerMovement(Bar bar)
    {
        var (cosine, sine) = ((bar.End.X - bar.Start.X) / bar.Length, (bar.End.Y - bar.Start.Y) / bar.Length);
        var signs = Free.Select(joint => joint == bar.End ? 1 : joint == bar.Start ? -1 : 0);
        return [.. signs.SelectMany(sign => new[] { sign * cosine, sign * sine })];
    }

    /// <summary>Gaussian elimination. A stiffness matrix is positive definite, so it needs no pivoting.</summary>
    private static double[] Eliminate(double[,] matrix, double[] values)
    {
        for (var pivot = 0; pivot < values.Length; pivot++)
        {
            for (var row = pivot + 1; row < values.Length; row++)
            {
                var factor = matrix[row, pivot] / matrix[pivot, pivot];
                values[row] -= factor * values[pivot];
                for (var column = pivot; column < values.Length; column++)
                {
                    matrix[row, column] -= factor * matrix[pivot, column];
                }
            }
        }

        for (var row = values.Length - 1; row >= 0; row--)
        {
            for (var column = row + 1; column < values.Length; column++)
            {
                values[row] -= matrix[row, column] * values[column];
            }

            values[row] /= matrix[row, row];
        }

        return values;
    }
}

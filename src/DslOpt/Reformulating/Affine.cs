namespace DslOpt.Reformulating;

/// <summary>A constant plus multiples of atoms. An atom is the number of a column, or the complement of the number of a curve.</summary>
internal sealed class Affine(int[] atoms, double[] factors, double constant)
{
    /// <summary>What a sum leaves of its terms below this share is rounding, even after a few larger ones.</summary>
    private const double Cancellation = 1e-12;

    /// <summary>More is kept however large the terms are, as between two clock times. A solver could see it.</summary>
    private const double MostResidue = 1e-7;

    public static Affine Zero { get; } = Of(0.0);

    public static Affine One { get; } = Of(1.0);

    /// <summary>Takes forms as equal if only their constants differ.</summary>
    public static IEqualityComparer<Affine> ByTerms { get; } = EqualityComparer<Affine>.Create(
        (first, second) => first!.Atoms.AsSpan().SequenceEqual(second!.Atoms) && first.Factors.AsSpan().SequenceEqual(second.Factors),
        form => form.Atoms.Aggregate(0, HashCode.Combine));

    public int[] Atoms => atoms;

    public double[] Factors => factors;

    public double Constant => constant;

    public bool IsConstant => atoms.Length == 0;

    public bool IsLinear => Array.TrueForAll(atoms, atom => atom >= 0);

    public Affine Terms => new(atoms, factors, 0);

    public double LargestFactor => factors.Length == 0 ? 0 : factors.Max(Math.Abs);

    public static Affine operator +(Affine first, Affine second) => new AffineSum().Add(first).Add(second).Take();

    public static Affine operator -(Affine first, Affine second) => new AffineSum().Add(first).Add(second, -1).Take();

    public static Affine operator +(Affine form, double shift) => new(form.Atoms, form.Factors, Plus(form.Constant, shift));

    public static Affine operator -(Affine form) => -1 * form;

    public static Affine operator *(double times, Affine form) =>
        times == 0 ? Zero : new(form.Atoms, Array.ConvertAll(form.Factors, factor => times * factor), times * form.Constant);

    /// <summary>The opposite of a form that is always 0 or 1.</summary>
    public static Affine operator !(Affine truth) => -truth + 1;

    public static Affine Of(double constant) => new([], [], constant);

    public static Affine OfAtom(int atom) => new([atom], [1], 0);

    public static Affine Sum(IEnumerable<Affine> forms) => forms.Aggregate(new AffineSum(), (sum, form) => sum.Add(form)).Take();

    /// <summary>Takes 0.1 + 0.2 − 0.3 as 0. A solver scales small rows up, and would make a limit of the residue.</summary>
    public static double Plus(double first, double second) =>
        Math.Abs(first + second) < Math.Min(MostResidue, Cancellation * Math.Abs(first)) ? 0 : first + second;

    public double ValueAt(IReadOnlyList<double> columns, IReadOnlyList<double> curves)
    {
        var value = constant;
        for (var k = 0; k < atoms.Length; k++)
        {
            value += factors[k] * (atoms[k] >= 0 ? columns[atoms[k]] : curves[~atoms[k]]);
        }

        return value;
    }
}

/// <summary>Adds up forms, merging the multiples of each atom.</summary>
internal sealed class AffineSum
{
    private readonly Dictionary<int, int> places = [];
    private readonly List<(int Atom, double Factor)> terms = [];
    private double constant;

    public AffineSum Add(Affine form, double times = 1)
    {
        constant = Affine.Plus(constant, times * form.Constant);
        for (var k = 0; k < form.Atoms.Length; k++)
        {
            AddAtom(form.Atoms[k], times * form.Factors[k]);
        }

        return this;
    }

    public void AddAtom(int atom, double factor)
    {
        if (places.TryAdd(atom, terms.Count))
        {
            terms.Add((atom, factor));
        }
        else
        {
            terms[places[atom]] = (atom, Affine.Plus(terms[places[atom]].Factor, factor));
        }
    }

    public Affine Take()
    {
        terms.RemoveAll(term => term.Factor == 0);
        return new([.. terms.Select(term => term.Atom)], [.. terms.Select(term => term.Factor)], constant);
    }
}

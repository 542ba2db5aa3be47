using System.Runtime.CompilerServices;
using DslOpt.Structure;

namespace DslOpt.Interior;

/// <summary>
/// What presolve has left of a program, in units that make its largest slopes about 1. A point holds the free variables and then a slack
/// for each row, which the row must equal. Scales are powers of two, so converting loses nothing.
/// </summary>
internal sealed class ScaledProgram
{
    /// <summary>A function that is flat at the start may not be so later, so none is magnified more than this.</summary>
    private const double GreatestGain = 1 << 20;

    /// <summary>A row of many terms is measured by this share of the sum of its slopes, or its residual would drown the others'.</summary>
    private const double ShareOfSum = 0.25;

    /// <summary>A wider range says no more about a variable's size.</summary>
    private const double WidestRange = 1e6;

    private readonly SparseProgram program;
    private readonly Presolve presolve;
    private readonly int[] variableOf, rowOf, placeOfVariable, jacobianSources, hessianSources;
    private readonly double[] units, gains, whole, rowWeights;

    [MethodImpl(Jit.Kernel)]
    public ScaledProgram(SparseProgram program, Presolve presolve)
    {
        this.program = program;
        this.presolve = presolve;
        whole = [.. presolve.Lower];
        placeOfVariable = new int[whole.Length];
        var free = new List<int>(whole.Length);
        for (var j = 0; j < whole.Length; j++)
        {
            placeOfVariable[j] = presolve.IsFixed(j) ? -1 : free.Count;
            if (!presolve.IsFixed(j))
            {
                free.Add(j);
            }
        }

        var kept = new List<int>(program.Rows.Length);
        for (var row = 0; row < program.Rows.Length; row++)
        {
            if (presolve.IsKept[row])
            {
                kept.Add(row);
            }
        }

        (variableOf, rowOf) = ([.. free], [.. kept]);
        (Variables, Rows) = (free.Count, kept.Count);
        JacobianPattern = Restrict(program.JacobianPattern, rowOf, out jacobianSources);
        HessianPattern = Restrict(program.HessianPattern, variableOf, out hessianSources);
        (units, gains) = (new double[Variables], new double[Rows]);
        (Lower, Upper) = (new double[Size], new double[Size]);
        (Jacobian, Hessian) = (new double[jacobianSources.Length], new double[hessianSources.Length]);
        Gradient = new double[Size];
        rowWeights = new double[program.Rows.Length];
    }

    public int Variables { get; }

    public int Rows { get; }

    /// <summary>The length of a point.</summary>
    public int Size => Variables + Rows;

    /// <summary>Of each entry of a point. An equality's slack has equal ones.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    public SparsePattern JacobianPattern { get; }

    public SparsePattern HessianPattern { get; }

    /// <summary>Of the cost, along each entry of a point.</summary>
    public double[] Gradient { get; }

    public double[] Jacobian { get; }

    public double[] Hessian { get; }

    /// <summary>The scaled cost per unit of the model's.</summary>
    public double CostGain { get; set; }

    public bool HasCost => program.JacobianPattern[SparseProgram.CostRow].Length > 0;

    /// <summary>Whether a bound stands for a row, which the class computes with its own rounding.</summary>
    public bool IsLimit(int entry, bool isUpper) => entry >= Variables || presolve.IsDerived(variableOf[entry], isUpper);

    /// <summary>
    /// Chooses the scales at a design, and gives its point, moved inside the bounds by the share <paramref name="push"/>.
    /// </summary>
    /// <returns>Null if a function is not finite there.</returns>
    [MethodImpl(Jit.Kernel)]
    public double[]? Begin(ReadOnlySpan<double> design, double push)
    {
        var point = new double[Size];
        for (var k = 0; k < Variables && variableOf[k] < program.Variables.Slots; k++)
        {
            var j = variableOf[k];
            var value = Math.Clamp(design[program.Variables.SlotOf(j)], presolve.ImpliedLower[j], presolve.ImpliedUpper[j]);
            var range = presolve.ImpliedUpper[j] - presolve.ImpliedLower[j];
            range = range > push * Math.Abs(value) ? range : presolve.Upper[j] - presolve.Lower[j];

            // A variable's size is somewhere between 1 and its range, unless its start says more.
            var guess = double.IsFinite(range) ? Math.Sqrt(Math.Min(range, WidestRange)) : 1;
            SetUnit(k, Math.Min(range, Math.Max(Math.Abs(value), guess)));
            point[k] = Inside(k, value / units[k], push);
            whole[j] = point[k] * units[k];
        }

        PlaceAddedVariables(point, push);
        program.Evaluate(whole);
        program.Differentiate();
        CostGain = GainOf(SparseProgram.CostRow, shareOfSum: 0);
        for (var i = 0; i < Rows; i++)
        {
            gains[i] = GainOf(rowOf[i], ShareOfSum);
            (Lower[Variables + i], Upper[Variables + i]) = (gains[i] * presolve.RowLower[rowOf[i]], gains[i] * presolve.RowUpper[rowOf[i]]);
            point[Variables + i] = Inside(Variables + i, gains[i] * program.Values[rowOf[i]], push);
        }

        return double.IsFinite(Evaluate(point, new double[Rows])) ? point : null;
    }

    /// <summary>Writes each row minus its slack.</summary>
    /// <returns>The cost, or NaN if it or a row is not finite.</returns>
    [MethodImpl(Jit.Kernel)]
    public double Evaluate(double[] point, double[] residuals)
    {
        Unscale(point);
        program.Evaluate(whole);
        var values = program.Values;
        var check = 0.0;
        for (var i = 0; i < residuals.Length; i++)
        {
            residuals[i] = (gains[i] * values[rowOf[i]]) - point[Variables + i];
            check += residuals[i];
        }

        var cost = CostGain * values[SparseProgram.CostRow];
        return double.IsFinite(cost + check) ? cost : double.NaN;
    }

    /// <summary>Fills <see cref="Gradient"/> and <see cref="Jacobian"/> at the point last evaluated.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Differentiate()
    {
        program.Differentiate();
        var slopes = program.Jacobian;
        var ofCost = program.JacobianPattern[SparseProgram.CostRow];
        for (var entry = 0; entry < ofCost.Length; entry++)
        {
            if (placeOfVariable[ofCost[entry]] is >= 0 and var k)
            {
                Gradient[k] = CostGain * units[k] * slopes[entry];
            }
        }

        Gather(JacobianPattern, jacobianSources, slopes, gains, Jacobian);
    }

    /// <summary>Fills <see cref="Hessian"/> with that of costWeight·cost + Σ multiplier·row, at the point last differentiated.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Curve(double costWeight, double[] multipliers)
    {
        if (Hessian.Length == 0)
        {
            return;
        }

        rowWeights[SparseProgram.CostRow] = costWeight * CostGain;
        for (var i = 0; i < Rows; i++)
        {
            rowWeights[rowOf[i]] = multipliers[i] * gains[i];
        }

        program.Curve(rowWeights);
        Gather(HessianPattern, hessianSources, program.Hessian, units, Hessian);
    }

    public double[] DesignAt(double[] point) => program.Variables.DesignAt(ValuesAt(point));

    /// <summary>The program's variables in their own units, until the next evaluation.</summary>
    public ReadOnlySpan<double> ValuesAt(double[] point)
    {
        Unscale(point);
        return whole;
    }

    /// <summary>The multipliers in the model's own units, as <see cref="Presolve.Restore"/> takes them.</summary>
    /// <param name="multipliers">Of the rows.</param>
    /// <param name="stiffness">Each entry's multiplier over its gap. At an optimum that is vast on a bound, and tiny off it.</param>
    /// <param name="leastStiffness">A row or a bound that is less stiff gets no multiplier.</param>
    public (double[] Multipliers, bool[] IsLoose) Unscaled(double[] multipliers, double[] stiffness, double leastStiffness = 1)
    {
        var all = new double[program.Rows.Length];
        all[SparseProgram.CostRow] = 1;
        for (var i = 0; i < Rows; i++)
        {
            var isActive = stiffness[Variables + i] > leastStiffness || Lower[Variables + i] == Upper[Variables + i];
            all[rowOf[i]] = isActive ? multipliers[i] * gains[i] / CostGain : 0;
        }

        return (all, Array.ConvertAll(placeOfVariable, k => k >= 0 && stiffness[k] <= leastStiffness));
    }

    /// <summary>The bound of each slot that a point all but touches, or NaN.</summary>
    public double[] TouchedBounds(double[] point, int slots)
    {
        const double Touch = 1e-8;
        var touched = new double[slots];
        Array.Fill(touched, double.NaN);
        for (var k = 0; k < Variables && variableOf[k] < program.Variables.Slots; k++)
        {
            var bound = point[k] - Lower[k] < Touch ? Lower[k] : Upper[k] - point[k] < Touch ? Upper[k] : double.NaN;
            touched[program.Variables.SlotOf(variableOf[k])] = bound * units[k];
        }

        return touched;
    }

    /// <summary>The sum over the rows of a scaled size, in their own units.</summary>
    public double UnscaledSum(ReadOnlySpan<double> ofRows)
    {
        var sum = 0.0;
        for (var i = 0; i < Rows; i++)
        {
            sum += ofRows[i] / gains[i];
        }

        return sum;
    }

    private static double PowerOfTwo(double value) => BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(value) >> 52 << 52);

    /// <summary>An added variable is measured by the size of what it stands for, or by how fast that changes.</summary>
    private void PlaceAddedVariables(double[] point, double push)
    {
        program.Variables.Complete(whole);
        for (var j = program.Variables.Slots; j < whole.Length; j++)
        {
            if (placeOfVariable[j] is not (>= 0 and var k))
            {
                whole[j] = presolve.Lower[j];
                continue;
            }

            SetUnit(k, Math.Max(Math.Abs(whole[j]), 1));
            point[k] = Inside(k, whole[j] / units[k], push);
            whole[j] = point[k] * units[k];
        }
    }

    private void SetUnit(int k, double size)
    {
        units[k] = PowerOfTwo(size);
        (Lower[k], Upper[k]) = (presolve.Lower[variableOf[k]] / units[k], presolve.Upper[variableOf[k]] / units[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Inside(int entry, double value, double push)
    {
        var (lower, upper) = (Lower[entry], Upper[entry]);
        var range = upper - lower;
        value = double.IsFinite(lower) ? Math.Max(value, lower + (push * Math.Min(range, Math.Max(1, Math.Abs(lower))))) : value;
        return double.IsFinite(upper) ? Math.Min(value, upper - (push * Math.Min(range, Math.Max(1, Math.Abs(upper))))) : value;
    }

    [MethodImpl(Jit.Kernel)]
    private double GainOf(int row, double shareOfSum)
    {
        var pattern = program.JacobianPattern;
        var (steepest, sum) = (0.0, 0.0);
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
        {
            if (placeOfVariable[pattern.Indices[entry]] is >= 0 and var k)
            {
                var slope = Math.Abs(program.Jacobian[entry]) * units[k];
                (steepest, sum) = (Math.Max(steepest, slope), sum + slope);
            }
        }

        steepest = Math.Max(steepest, shareOfSum * sum);
        return steepest > 0 && double.IsFinite(steepest) ? Math.Min(1 / PowerOfTwo(steepest), GreatestGain) : 1;
    }

    [MethodImpl(Jit.Kernel)]
    private void Unscale(double[] point)
    {
        for (var k = 0; k < variableOf.Length; k++)
        {
            whole[variableOf[k]] = point[k] * units[k];
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Gather(SparsePattern pattern, int[] sources, double[] from, double[] lineScales, double[] into)
    {
        var (starts, indices) = (pattern.Starts, pattern.Indices);
        for (var line = 0; line < lineScales.Length; line++)
        {
            for (var entry = starts[line]; entry < starts[line + 1]; entry++)
            {
                into[entry] = lineScales[line] * units[indices[entry]] * from[sources[entry]];
            }
        }
    }

    /// <summary>Some lines of a pattern, without the fixed variables.</summary>
    [MethodImpl(Jit.Kernel)]
    private SparsePattern Restrict(SparsePattern pattern, int[] lines, out int[] sources)
    {
        var starts = new int[lines.Length + 1];
        var indices = new int[pattern.Indices.Length];
        sources = new int[indices.Length];
        var count = 0;
        for (var line = 0; line < lines.Length; line++)
        {
            for (var entry = pattern.Starts[lines[line]]; entry < pattern.Starts[lines[line] + 1]; entry++)
            {
                if (placeOfVariable[pattern.Indices[entry]] is >= 0 and var k)
                {
                    (indices[count], sources[count]) = (k, entry);
                    count++;
                }
            }

            starts[line + 1] = count;
        }

        Array.Resize(ref sources, count);
        Array.Resize(ref indices, count);
        return new SparsePattern(starts, indices);
    }
}

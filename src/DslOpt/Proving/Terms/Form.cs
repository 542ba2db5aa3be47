using DslOpt.Simplex;

namespace DslOpt.Proving;

/// <summary>A weight and the most by which rounding may have moved it.</summary>
internal readonly record struct Weight(double Value, double Error)
{
    /// <summary>Four times the relative error of one operation: its own and that of our reckoning, twice over.</summary>
    public const double Rounding = 4.5e-16;

    public static Weight One => new(1, 0);

    public double Size => Math.Abs(Value) + Error;

    public bool IsOne => Value == 1 && Error == 0;

    public Weight Times(Weight other) => IsOne ? other : other.IsOne ? this
        : new Weight(Value * other.Value, (Error * other.Size) + (Math.Abs(Value) * other.Error)).Rounded();

    public Weight Plus(Weight other) => Size == 0 ? other : new Weight(Value + other.Value, Error + other.Error).Rounded();

    /// <summary>For a weight that is far larger than its error.</summary>
    public Weight ToPower(double exponent)
    {
        var power = Math.Pow(Value, exponent);
        return IsOne ? this : new Weight(power, 2 * Math.Abs(power * exponent * Error / Value)).Rounded(Term.Doubt);
    }

    public Weight Rounded(double share = Rounding) => new(Value, Error + (share * Size));
}

/// <summary>A node's value as a constant plus multiples of columns.</summary>
internal sealed class Form(int[] columns, Weight[] weights, Weight constant)
{
    public int[] Columns => columns;

    public Weight[] Weights => weights;

    public Weight Constant => constant;

    /// <summary>A multiple of one column, by a weight whose sign is certain and whose powers will not overflow.</summary>
    public bool IsMultiple =>
        columns.Length == 1 && constant.Size == 0 && weights[0].Size is > 1e-30 and < 1e30 && weights[0].Error < 1e-5 * weights[0].Size;

    public bool IsColumn => IsMultiple && weights[0].IsOne;

    public static Form Of(int column, Weight weight) => new([column], [weight], default);

    public static Form Of(int column) => Of(column, Weight.One);

    public Form Times(Weight weight) => Of(columns[0], weights[0].Times(weight));

    public SumTerm Define(int result)
    {
        var row = new LinearRow(columns, new double[columns.Length], new double[columns.Length]);
        for (var k = 0; k < columns.Length; k++)
        {
            row.Weights[k] = weights[k].Value;
            row.Errors[k] = weights[k].Error;
        }

        return new SumTerm(result, row, constant.Value, constant.Error);
    }
}

/// <summary>Adds up forms, merging the multiples of each column.</summary>
internal sealed class FormSum(List<Column> all)
{
    private readonly List<int> columns = [];
    private Weight[] weights = new Weight[64];
    private bool[] isHeld = new bool[64];
    private Weight constant;

    public void Add(Form form, Weight times)
    {
        if (weights.Length < all.Count)
        {
            Array.Resize(ref weights, 2 * all.Count);
            Array.Resize(ref isHeld, 2 * all.Count);
        }

        for (var k = 0; k < form.Columns.Length; k++)
        {
            Add(form.Columns[k], form.Weights[k].Times(times));
        }

        Add(form.Constant.Times(times));
    }

    public void Add(Weight number) => constant = constant.Plus(number);

    public Form Take()
    {
        var taken = new Weight[columns.Count];
        for (var k = 0; k < taken.Length; k++)
        {
            taken[k] = weights[columns[k]];
            isHeld[columns[k]] = false;
        }

        var form = new Form([.. columns], taken, constant);
        columns.Clear();
        constant = default;
        return form;
    }

    private void Add(int column, Weight weight)
    {
        if (!isHeld[column])
        {
            isHeld[column] = true;
            columns.Add(column);
            weights[column] = weight;
            return;
        }

        // 2∞ − ∞ is NaN and not ∞. A weight of either sign says as much.
        var old = weights[column];
        var mayClash = all[column].MayBeInfinite && !(old.Value * weight.Value > 0);
        weights[column] = mayClash ? new Weight(0, old.Size + weight.Size).Rounded() : old.Plus(weight);
    }
}

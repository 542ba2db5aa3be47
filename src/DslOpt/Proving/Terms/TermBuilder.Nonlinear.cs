using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Proving;

// The nonlinear operations. Constant factors are taken out of products and powers, so that equal ones share a column.
internal sealed partial class TermBuilder
{
    /// <summary>Covers an error of eight units in the last place of a logarithm that an exponential then magnifies.</summary>
    private const double ExponentDoubt = 1e-14;

    private const double LargestExponent = 100;

    private readonly Dictionary<Term, Term> shared = new(new Likeness());

    private Form Nonlinear(Node node) => node.Op switch
    {
        Op.Multiply => ScaledSquare(node.A, node.B) ?? ScaledSquare(node.B, node.A) ?? Multiply(node.A, node.B),
        Op.Divide => Divide(node.A, node.B),
        Op.Square => Power(node.A, 2),
        Op.Call => Call(node),
        Op.Less or Op.LessOrEqual or Op.Equal => Compare(node),
        Op.And or Op.Or => Extreme(node, node.Op == Op.Or ? 1 : -1),
        Op.Lookup when IsPick(node) => Pick(node),
        Op.Select or Op.Lookup => Choose(node),
        _ => Opaque(node),
    };

    private Form Call(Node node)
    {
        switch (node.Function)
        {
            case MathFunction.Sqrt:
                return Power(node.A, 0.5);
            case MathFunction.Min or MathFunction.Max:
                return Extreme(node, node.Function == MathFunction.Max ? 1 : -1);
            case MathFunction.Pow:
                return Pow(node);
            case MathFunction.Atan2 or MathFunction.Remainder:
                return Opaque(node);
            default:
                var argument = ColumnOf(node.A);
                var rounds = node.Function is >= MathFunction.Floor and <= MathFunction.Round;
                return Own(rounds
                    ? new StepTerm(Columns.Count, argument, node.Function)
                    : new FunctionTerm(Columns.Count, argument, node.Function));
        }
    }

    /// <summary>Tests that are each other's opposite, such as x == 0 and x &gt; 0 from 0 on, share a column and so a decision.</summary>
    private Form Compare(Node node)
    {
        var (left, right) = (ColumnOf(node.A), ColumnOf(node.B));
        var (x, y) = (ranges[node.A], ranges[node.B]);
        var areOrdered = node.Op == Op.Equal && (x.Low >= y.High || y.Low >= x.High);
        if (x.MayBeNaN || y.MayBeNaN || !(node.Op == Op.LessOrEqual || areOrdered))
        {
            return Form.Of(Share(new CompareTerm(Columns.Count, left, right, node.Op), whole: true));
        }

        var (lesser, greater) = areOrdered && y.Low >= x.High ? (left, right) : (right, left);
        var opposite = Share(new CompareTerm(Columns.Count, lesser, greater, Op.Less), whole: true);
        Columns[opposite].DependsOnReals = dependsOnReals[current];
        return new Form([opposite], [new Weight(-1, 0)], Weight.One);
    }

    private Form Extreme(Node node, int sign)
    {
        var (left, right) = (ColumnOf(node.A), ColumnOf(node.B));
        var hasKink = !node.IsTruth && dependsOnReals[current] && !mayBeInfinite[node.A] && !mayBeInfinite[node.B];
        var lead = hasKink ? AddSum(Difference(node.A, node.B), whole: false) : -1;
        return Own(new ExtremeTerm(Columns.Count, left, right, sign, lead));
    }

    private Form Opaque(Node node)
    {
        var (left, right) = (ColumnOf(node.A), ColumnOf(node.B < 0 ? node.A : node.B));
        return Own(new OpaqueTerm(Columns.Count, left, right, node));
    }

    private Form Choose(Node node)
    {
        var operands = OperandsOf(node);
        var index = ranges[node.A];
        var isBinary = operands.Length == 3 && isWhole[node.A] && index is { Low: >= 0, High: <= 1, MayBeNaN: false };
        if (isBinary && forms[operands[1]] is { Columns: [] } off && forms[operands[2]] is { Columns: [] } on)
        {
            var change = on.Constant.Plus(off.Constant with { Value = -off.Constant.Value });
            sum.Add(off.Constant);
            sum.Add(forms[node.A]!, change);
            return sum.Take();
        }

        for (var k = 0; k < operands.Length; k++)
        {
            operands[k] = ColumnOf(operands[k]);
        }

        if (!isWhole[node.A])
        {
            operands[0] = Add(new StepTerm(Columns.Count, operands[0], MathFunction.Floor), whole: true);
        }

        return Own(new ChoiceTerm(Columns.Count, operands));
    }

    private Form Pow(Node node)
    {
        if (graph.IsConstant(node.B, out var exponent) && Math.Abs(exponent) is > 1 / LargestExponent and < LargestExponent
            && exponent != 1)
        {
            // These two are computed by other means in a power term.
            var power = Power(node.A, exponent);
            return exponent is -1 or 0.5 or 2 ? power.Times(Weight.One.Rounded(Term.Doubt)) : power;
        }

        var (basis, times) = (ranges[node.A], ranges[node.B]);
        if (!(basis.Low > 0) || basis.MayBeNaN || times.MayBeNaN || basis.HasInfinity || times.HasInfinity)
        {
            return Opaque(node);
        }

        // The power is exp(y · log x).
        var (x, y) = (ColumnOf(node.A), ColumnOf(node.B));
        var logarithm = Add(new FunctionTerm(Columns.Count, x, MathFunction.Log), whole: false);
        var product = Product(logarithm, y).Times(Weight.One.Rounded(ExponentDoubt));
        var argument = AddSum(product, whole: false);
        return Form.Of(Add(new FunctionTerm(Columns.Count, argument, MathFunction.Exp), whole: false), Weight.One.Rounded(Term.Doubt));
    }

    private Form Power(int node, double exponent)
    {
        var factor = FactorOf(node);
        if ((factor.Weights[0].Value < 0 && !double.IsInteger(exponent)) || Math.Abs(exponent) > LargestTamePower)
        {
            factor = Form.Of(ColumnOf(node));
        }

        return Form.Of(PowerOf(factor.Columns[0], exponent), factor.Weights[0].ToPower(exponent));
    }

    private int PowerOf(int column, double exponent)
    {
        var isBinary = Columns[column] is { IsWhole: true, IsSlot: true } && ranges[column] is { Low: >= 0, High: <= 1 };
        if (isBinary && exponent > 0)
        {
            return column;
        }

        var whole = exponent == 2 && Columns[column].IsWhole;
        return Share(new PowerTerm(Columns.Count, column, exponent), whole);
    }

    private Form Divide(int dividend, int divisor)
    {
        var below = FactorOf(divisor);
        var weight = below.Weights[0].ToPower(-1);
        if (IsFactor(dividend))
        {
            var numerator = new Weight(ranges[dividend].Low, 0);
            return Form.Of(PowerOf(below.Columns[0], -1), (numerator.IsOne ? numerator : numerator.Rounded()).Times(weight));
        }

        var above = FactorOf(dividend);
        var quotient = Share(new ProductTerm(Columns.Count, above.Columns[0], below.Columns[0], isQuotient: true), whole: false);
        return Form.Of(quotient, Scaled(above.Weights[0], weight));
    }

    /// <summary>The weight of an operation whose operands gave up these factors, and so is rounded elsewhere than in the class.</summary>
    private static Weight Scaled(Weight first, Weight second) => first.IsOne && second.IsOne ? first : first.Times(second).Rounded();

    /// <summary>C# reads 0.5 · d · d as (0.5 · d) · d, which hides the square.</summary>
    private Form? ScaledSquare(int scaled, int plain)
    {
        var node = graph.Nodes[scaled];
        var factor = node.Op != Op.Multiply ? -1 : node.A == plain ? node.B : node.B == plain ? node.A : -1;
        var isModerate = factor >= 0 && graph.IsConstant(factor, out var value) && Math.Abs(value) is > 1e-30 and < 1e30;
        return isModerate && !forms[plain]!.IsMultiple ? Power(plain, 2).Times(new Weight(ranges[factor].Low, 0).Rounded()) : null;
    }

    private Form Multiply(int left, int right)
    {
        var (x, y) = forms[left]!.Columns.Length <= forms[right]!.Columns.Length
            ? (forms[left]!, forms[right]!)
            : (forms[right]!, forms[left]!);
        if (!(x.IsMultiple && y.IsMultiple) && x.Columns.Length == 1 && IsWorthExpanding(x.Columns[0], y) && IsFinite(x) && IsFinite(y))
        {
            return Expand(x, y);
        }

        (x, y) = (FactorOf(left), FactorOf(right));
        return Product(x.Columns[0], y.Columns[0]).Times(Scaled(x.Weights[0], y.Weights[0]));
    }

    /// <summary>x · (x + y) hides a square, and x · (log x + y) a convex function, which are relaxed far better than products.</summary>
    private bool IsWorthExpanding(int column, Form other)
    {
        foreach (var part in other.Columns)
        {
            if (part == column || IsLogarithmOf(part, column) || RelativeEntropy.Of(product: -1, column, part, Columns) is not null)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsLogarithmOf(int logarithm, int column) =>
        Columns[logarithm].Definition is FunctionTerm { Function: MathFunction.Log } term && term.Operands[0] == column
        && Columns[column].Node >= 0 && ranges[Columns[column].Node].Low >= 0;

    private bool IsFinite(Form form)
    {
        foreach (var column in form.Columns)
        {
            if (Columns[column].MayBeInfinite)
            {
                return false;
            }
        }

        return true;
    }

    private Form Expand(Form single, Form other)
    {
        for (var k = 0; k < other.Columns.Length; k++)
        {
            sum.Add(Product(single.Columns[0], other.Columns[k]), single.Weights[0].Times(other.Weights[k]).Rounded());
        }

        sum.Add(Form.Of(single.Columns[0]), single.Weights[0].Times(other.Constant).Rounded());
        if (single.Constant.Size > 0)
        {
            sum.Add(other, single.Constant.Rounded());
        }

        return sum.Take();
    }

    /// <summary>Gathers repeated factors into powers, as in (x · y) · y.</summary>
    private Form Product(int left, int right)
    {
        var regrouped = Weight.One.Rounded(Term.Doubt);
        var (leftBase, leftPower) = AsPower(left);
        var (rightBase, rightPower) = AsPower(right);
        if (leftBase == rightBase && leftPower + rightPower <= LargestTamePower)
        {
            return Form.Of(PowerOf(leftBase, leftPower + rightPower), left == right && leftPower == 1 ? Weight.One : regrouped);
        }

        (left, right) = (Math.Min(left, right), Math.Max(left, right));
        if (IsLogarithmOf(right, left))
        {
            return Form.Of(Share(new EntropyTerm(Columns.Count, left), whole: false));
        }

        if (Columns[right].Definition is ProductTerm { IsQuotient: false, Operands: var factors })
        {
            for (var k = 0; k < 2; k++)
            {
                if (AsPower(factors[k]) is var (basis, power) && basis == left && power < LargestTamePower)
                {
                    return Form.Of(PlainProduct(factors[1 - k], PowerOf(basis, power + 1)), regrouped);
                }
            }
        }

        return Form.Of(PlainProduct(left, right));
    }

    private int PlainProduct(int left, int right) => Share(
        new ProductTerm(Columns.Count, Math.Min(left, right), Math.Max(left, right), isQuotient: false),
        Columns[left].IsWhole && Columns[right].IsWhole);

    private (int Base, double Power) AsPower(int column) =>
        Columns[column].Definition is PowerTerm { Exponent: > 1 } power && double.IsInteger(power.Exponent)
            ? (power.Operands[0], power.Exponent)
            : (column, 1);

    /// <summary>A multiple of one column. Multiples of a shared sum get that sum's, so that what narrows one narrows all.</summary>
    private Form FactorOf(int number)
    {
        if (forms[number]!.IsMultiple)
        {
            return forms[number]!;
        }

        var node = graph.Nodes[number];
        var (factor, scaled) = node.Op == Op.Multiply && IsFactor(node.A) ? (node.A, node.B) : (node.B, node.A);
        var isOfSharedSum = node.Op == Op.Multiply && IsFactor(factor) && forms[scaled] is { IsMultiple: false, Columns.Length: > 1 };
        return isOfSharedSum && Form.Of(ColumnOf(scaled), new Weight(ranges[factor].Low, 0).Rounded()) is { IsMultiple: true } multiple
            ? multiple
            : Form.Of(ColumnOf(number));
    }

    /// <summary>A column with exactly the node's value.</summary>
    private int ColumnOf(int node)
    {
        var form = forms[node]!;
        if (form.IsColumn)
        {
            Columns[form.Columns[0]].IsWhole |= isWhole[node];
            return form.Columns[0];
        }

        // Column 0 is a slot, so 0 can mean none.
        if (columnOfNode[node] == 0)
        {
            columnOfNode[node] = graph.IsConstant(node, out _) ? AddConstant(node) : AddSum(form, isWhole[node]);
            Columns[^1].Node = node;
            Columns[^1].MayBeInfinite = mayBeInfinite[node];

            // A difference is −0 only if its first operand is.
            Columns[^1].HasNoMinusZero = graph.Nodes[node] is { Op: Op.Subtract } difference
                && (ranges[difference.A].Low > 0 || graph.Nodes[difference.A].Op == Op.Square);
        }

        return columnOfNode[node];
    }

    private int AddConstant(int node)
    {
        Columns.Add(new Column { Node = node, IsWhole = isWhole[node], MayBeInfinite = mayBeInfinite[node], Member = members[node] });
        return Columns.Count - 1;
    }

    private int AddSum(Form form, bool whole) => Add(form.Define(Columns.Count), whole);

    /// <summary>The form of the current node, when the term is that node's own operation.</summary>
    private Form Own(Term term) => Form.Of(Add(term, isWhole[current]));

    private int Add(Term term, bool whole)
    {
        var isUnbounded = mayBeInfinite[current];
        for (var k = 0; term is SumTerm && k < term.Operands.Length; k++)
        {
            isUnbounded |= Columns[term.Operands[k]].MayBeInfinite;
        }

        Columns.Add(new Column { Definition = term, IsWhole = whole, MayBeInfinite = isUnbounded, Member = members[current] ?? "" });
        return term.Result;
    }

    /// <summary>The column of an equal term, which is added if there is none.</summary>
    private int Share(Term term, bool whole) => shared.TryAdd(term, term) ? Add(term, whole) : shared[term].Result;

    /// <summary>Two terms are alike if they apply one operation to the same columns.</summary>
    private sealed class Likeness : IEqualityComparer<Term>
    {
        public bool Equals(Term? x, Term? y) =>
            x!.GetType() == y!.GetType() && x.Operands[0] == y.Operands[0] && x.Operands[^1] == y.Operands[^1] && KindOf(x) == KindOf(y);

        public int GetHashCode(Term term) => (term.Operands[0] * 1_000_003) + term.Operands[^1];

        private static double KindOf(Term term) => term switch
        {
            PowerTerm power => power.Exponent,
            CompareTerm test => (int)test.Op,
            _ => term is ProductTerm { IsQuotient: true } ? 1 : 0,
        };
    }
}

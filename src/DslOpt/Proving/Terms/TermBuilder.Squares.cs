namespace DslOpt.Proving;

// Rewrites the convex quadratic part of a cost or a one-sided constraint as a sum of squares.
internal sealed partial class TermBuilder
{
    /// <summary>The work grows with the cube of the columns.</summary>
    private const int MostQuadraticColumns = 150;

    /// <summary>The form itself unless its products, or its many squares of sums, make fewer squares once multiplied by the sign.</summary>
    private Form WithSquaresCompleted(Form form, int sign)
    {
        if (sign == 0 || form.Columns.Length < 3 || !IsFinite(form) || CoupledColumns(form, out var takesSums) is not { } places)
        {
            return form;
        }

        var quadratic = new Quadratic(places.Count);
        var kept = new List<int>();
        for (var k = 0; k < form.Columns.Length; k++)
        {
            var weight = form.Weights[k].Rounded() with { Value = sign * form.Weights[k].Value };
            if (!TryAdd(quadratic, places, Columns[form.Columns[k]].Definition, weight, takesSums))
            {
                kept.Add(k);
            }
        }

        if (!quadratic.TryCompleteSquares())
        {
            return form;
        }

        var parts = SquaresOf(quadratic, places, sign);
        parts.AddRange(kept.ConvertAll(k => Form.Of(form.Columns[k], form.Weights[k])));
        sum.Add(form.Constant);
        foreach (var part in parts)
        {
            sum.Add(part, Weight.One);
        }

        return sum.Take();
    }

    /// <summary>The columns that products tie together, or null if there are none or too many.</summary>
    private List<int>? CoupledColumns(Form form, out bool takesSums)
    {
        var (inProducts, inSums) = (new List<int>(), new List<int>());
        var squaredSums = 0;
        foreach (var column in form.Columns)
        {
            var term = Columns[column].Definition;
            if (term is ProductTerm { IsQuotient: false })
            {
                Include(inProducts, term.Operands);
            }
            else if (term is PowerTerm { Exponent: 2 } && Columns[term.Operands[0]].Definition is SumTerm squared)
            {
                Include(inSums, squared.Operands);
                squaredSums++;
            }
        }

        takesSums = inProducts.Count == 0 && squaredSums > 2 * inSums.Count;
        var places = takesSums ? inSums : inProducts;
        return places.Count is > 1 and <= MostQuadraticColumns && form.Columns.Length > places.Count ? places : null;

        static void Include(List<int> list, int[] columns)
        {
            for (var k = 0; k < columns.Length && list.Count <= MostQuadraticColumns; k++)
            {
                if (!list.Contains(columns[k]))
                {
                    list.Add(columns[k]);
                }
            }
        }
    }

    private bool TryAdd(Quadratic quadratic, List<int> places, Term? term, Weight weight, bool takesSums)
    {
        if (term is not (ProductTerm { IsQuotient: false } or PowerTerm { Exponent: 2 }))
        {
            return false;
        }

        if (takesSums && Columns[term.Operands[0]].Definition is SumTerm squared)
        {
            int[] indices = [.. Array.ConvertAll(squared.Operands, places.IndexOf), places.Count];
            Weight[] weights =
            [
                .. squared.Row.Weights.Zip(squared.Row.Errors, (value, error) => new Weight(value, error)),
                new(squared.Constant, squared.ConstantError),
            ];
            for (var i = 0; i < indices.Length; i++)
            {
                for (var j = 0; j < indices.Length; j++)
                {
                    quadratic.Add(indices[i], indices[j], weight.Times(weights[i]).Times(weights[j]));
                }
            }

            return true;
        }

        var (left, right) = (places.IndexOf(term.Operands[0]), places.IndexOf(term.Operands[^1]));
        if (left >= 0 && right >= 0)
        {
            quadratic.Add(left, right, weight);
        }

        return left >= 0 && right >= 0;
    }

    private List<Form> SquaresOf(Quadratic quadratic, List<int> places, int sign)
    {
        var parts = new List<Form>();
        foreach (var (weight, row) in quadratic.Squares)
        {
            for (var i = 0; i < places.Count; i++)
            {
                if (row[i] != 0)
                {
                    sum.Add(Form.Of(places[i]), new Weight(row[i], 0));
                }
            }

            sum.Add(new Weight(row[^1], 0));
            var line = sum.Take();
            var scaled = new Weight(sign * weight, 0).Rounded().Rounded();
            parts.Add(line.Columns.Length == 0
                ? new Form([], [], scaled)
                : Form.Of(PowerOf(line.IsColumn ? line.Columns[0] : AddSum(Rounded(line), whole: false), 2), scaled));
        }

        for (var i = 0; i < places.Count; i++)
        {
            parts.Add(Form.Of(PowerOf(places[i], 2), new Weight(0, quadratic.Doubts[i])));
        }

        parts.Add(new Form([], [], new Weight(0, quadratic.Doubts[^1])));
        return parts;
    }

    /// <summary>The column of a line holds the double nearest to its exact value.</summary>
    private static Form Rounded(Form line) =>
        new(line.Columns, Array.ConvertAll(line.Weights, weight => weight.Rounded()), line.Constant.Rounded());
}

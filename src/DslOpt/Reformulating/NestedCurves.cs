using DslOpt.Graphs;

namespace DslOpt.Reformulating;

/// <summary>
/// SCIP multiplies products of sums out, so a recurrence such as a traced ray exhausts its memory. In such a model each large curve
/// becomes a column, which an equality ties to it.
/// </summary>
internal static class NestedCurves
{
    /// <summary>A model is left as it is unless one curve, multiplied out, has more terms than this.</summary>
    private const double MostTerms = 1e8;

    private const double MostTermsKept = 30;

    public static AlgebraicModel Flatten(AlgebraicModel model)
    {
        var sizes = new double[model.Curves.Count];
        double TermsOf(Affine form) => form.Atoms.Sum(atom => atom < 0 ? sizes[~atom] : 1) + (form.Constant != 0 ? 1 : 0);
        double SizeOf(Curve curve) =>
            curve.Operation.Op == Op.Multiply ? TermsOf(curve.Operands[0]) * TermsOf(curve.Operands[1]) : curve.Operands.Sum(TermsOf);

        foreach (var (k, curve) in model.Curves.Index())
        {
            sizes[k] = SizeOf(curve);
        }

        // Behind a test a curve may be undefined, which an equality would forbid.
        var hasTests = model.Curves.Exists(curve => curve.Operation is { IsTruth: true } or { Op: Op.Select });
        if (hasTests || !Array.Exists(sizes, size => size > MostTerms))
        {
            return model;
        }

        var (names, starts, values) = (new Dictionary<int, int>(), model.Start.ToList(), model.CurvesAt(model.Start));
        var flat = model with { Columns = [.. model.Columns], Curves = [], Rows = [] };
        Affine Renamed(Affine form) =>
            new(Array.ConvertAll(form.Atoms, atom => names.GetValueOrDefault(atom, atom)), form.Factors, form.Constant);

        foreach (var (k, curve) in model.Curves.Index())
        {
            flat.Curves.Add(curve with { Operands = Array.ConvertAll(curve.Operands, Renamed) });
            sizes[k] = SizeOf(flat.Curves[k]);
            if (sizes[k] > MostTermsKept)
            {
                var column = names[~k] = flat.Columns.Count;
                flat.Columns.Add(new($"value[{column}]", double.NegativeInfinity, double.PositiveInfinity, IsInteger: false));
                flat.Rows.Add(new(flat.Columns[column].Name, Affine.OfAtom(~k) - Affine.OfAtom(column), 0, 0));
                starts.Add(values[k]);
            }
        }

        flat.Rows.InsertRange(0, model.Rows.Select(row => row with { Body = Renamed(row.Body) }));
        return flat with { Objectives = model.Objectives.ConvertAll(own => own with { Body = Renamed(own.Body) }), Start = [.. starts] };
    }
}

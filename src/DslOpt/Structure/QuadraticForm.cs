namespace DslOpt.Structure;

/// <summary>Tests a quadratic with cross terms, of which the rules of composition can say nothing.</summary>
internal static class QuadraticForm
{
    /// <summary>The diagonal is raised by this share, so that rounding does not hide a form that is only semidefinite.</summary>
    private const double Allowance = 1e-12;

    /// <summary>Whether the Hessian of a program's cost, which must be constant, has no negative eigenvalue.</summary>
    public static bool IsSemidefinite(SparseProgram program) => IsSemidefinite(program, isBordered: false);

    /// <summary>Whether that cost is nowhere negative, which it is if the Hessian stays semidefinite with a row for the number 1.</summary>
    public static bool IsSquares(SparseProgram program) => IsSemidefinite(program, isBordered: true);

    private static bool IsSemidefinite(SparseProgram program, bool isBordered)
    {
        var border = program.Variables.Count;
        var size = border + 1;
        program.Evaluate(new double[border]);
        program.Differentiate();
        program.Curve([1]);
        List<int> rows = [.. Enumerable.Range(0, size)], columns = [.. rows];
        List<double> entries = [.. new double[size]];
        var pattern = program.HessianPattern;
        for (var row = 0; row < border; row++)
        {
            for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                if (pattern.Indices[entry] == row)
                {
                    entries[row] = program.Hessian[entry] * (1 + Allowance);
                }
                else if (program.Hessian[entry] != 0)
                {
                    rows.Add(row);
                    columns.Add(pattern.Indices[entry]);
                    entries.Add(program.Hessian[entry]);
                }
            }
        }

        entries[border] = isBordered ? 2 * program.Values[SparseProgram.CostRow] * (1 + Allowance) : 0;
        for (var entry = 0; isBordered && entry < program.Jacobian.Length; entry++)
        {
            if (program.Jacobian[entry] != 0)
            {
                rows.Add(border);
                columns.Add(program.JacobianPattern.Indices[entry]);
                entries.Add(program.Jacobian[entry]);
            }
        }

        for (var entry = size; entry < entries.Count; entry++)
        {
            if (entries[rows[entry]] == 0 || entries[columns[entry]] == 0)
            {
                return false;
            }
        }

        // What is left with a diagonal of 0 takes no part in the form.
        for (var k = 0; k < size; k++)
        {
            entries[k] = entries[k] == 0 ? 1 : entries[k];
        }

        return LdlPattern.Of(size, [.. rows], [.. columns]) is { } factors && new SparseLdl(factors).Factor([.. entries], mostNegative: 0);
    }
}

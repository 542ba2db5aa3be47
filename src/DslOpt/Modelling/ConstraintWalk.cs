using System.Runtime.CompilerServices;

namespace DslOpt.Modelling;

/// <summary>Steps through the general path's readings, one constraint at a time.</summary>
internal ref struct ConstraintWalk(Model model, ReadOnlySpan<double> readings)
{
    private ReadOnlySpan<double> rest = readings[model.Objectives.Length..];
    private int index = -1;

    public readonly ConstraintSpec Constraint => model.Constraints[index];

    public ReadOnlySpan<double> Readings { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (++index == model.Constraints.Length)
        {
            return false;
        }

        var (start, length) = Constraint.IsArray ? (1, (int)rest[0]) : (0, Constraint.Parts);
        Readings = rest.Slice(start, length);
        rest = rest[(start + length)..];
        return true;
    }
}

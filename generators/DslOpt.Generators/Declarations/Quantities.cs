using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>UnitsNet's quantities, known by their interface, so that nothing here depends on that package.</summary>
internal static class Quantities
{
    /// <summary>The enum of a quantity's units, or null if the type is no quantity.</summary>
    public static ITypeSymbol? UnitTypeOf(ITypeSymbol? type) => type is { IsValueType: true }
        ? type.AllInterfaces.FirstOrDefault(face => face.Arity == 1 && face.FullName() == "UnitsNet.IQuantity")?.TypeArguments[0]
        : null;

    public static bool Is(ITypeSymbol? type) => UnitTypeOf(type) is not null;

    /// <summary>A number, or a quantity that a unit makes one of.</summary>
    public static bool IsAmount(ITypeSymbol? type) => Nesting.IsNumber(type) || Is(type);
}

using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>Facts about a whole class.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum ModelTraits
{
    /// <summary>None of the others.</summary>
    None = 0,

    /// <summary>Equal designs may give different values.</summary>
    Noisy = 1,

    /// <summary>It has a simulation.</summary>
    Simulated = 2,

    /// <summary>A simulation returns a task.</summary>
    Asynchronous = 4,

    /// <summary>A simulation takes a cancellation token.</summary>
    Cancellable = 8,

    /// <summary>An evaluation writes to an object that copies of the instance share.</summary>
    SharesState = 16,

    /// <summary>Setting a variable runs the class's own code.</summary>
    RunsSetters = 32,

    /// <summary>A formula branches on a variable or rounds one, so it may jump.</summary>
    Piecewise = 64,

    /// <summary>A noisy test function whose published protocol counts the best single evaluation, and no estimate.</summary>
    ReportsBestDraw = 128,

    /// <summary>Its formulas hold an analysis, such as a linear system or a root.</summary>
    Analysed = 256,

    /// <summary>The generator saw that no objective is written as a sum of squares.</summary>
    LacksSquares = 512,

    /// <summary>The generator saw that nothing is compared with ==.</summary>
    LacksEqualities = 1024,
}

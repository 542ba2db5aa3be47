using OxyPlot;
using OxyPlot.Annotations;

namespace DslOpt.Studies;

/// <summary>
/// Text in a chart's margin. OxyPlot clips its own annotations there, and sets axis titles by widths that a browser's differ from.
/// </summary>
internal sealed class ChartText(string text, Func<ScreenPoint> place, HorizontalAlignment alignment, double angle = 0) : Annotation
{
    public override OxyRect GetClippingRect() => PlotModel.PlotBounds;

    public override void Render(IRenderContext rc) =>
        rc.DrawText(
            place(), text, ActualTextColor, ActualFont, ActualFontSize, ActualFontWeight, angle, alignment, VerticalAlignment.Middle);
}

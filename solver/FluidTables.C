#include "FluidTables.H"
#include "scalarField.H"

namespace Foam
{

namespace
{

// The halvings that find a temperature to the last digit, within this many kelvins of saturation.
constexpr label bisections = 64;
constexpr scalar widestExcess = 2000;

void require(bool condition, const dictionary& dict, const word& key, const char* need)
{
    if (!condition)
    {
        FatalIOErrorInFunction(dict) << key << " needs " << need << "." << exit(FatalIOError);
    }
}

scalarList readNodes(const dictionary& dict, const word& key)
{
    const scalarList nodes(dict.get<scalarList>(key));
    const bool rising =
        std::adjacent_find(nodes.begin(), nodes.end(), std::greater_equal<scalar>()) == nodes.end();
    require(nodes.size() > 1 && rising, dict, key, "two or more values, in rising order");
    return nodes;
}

scalarList readColumn(const dictionary& dict, const word& key, label rows)
{
    const scalarList column(dict.get<scalarList>(key));
    require(column.size() == rows, dict, key, "a value for each pressure");
    return column;
}

List<scalarList> readTable(const dictionary& dict, const word& key, label rows, label columns)
{
    const List<scalarList> table(dict.get<List<scalarList>>(key));
    require(table.size() == rows, dict, key, "a row for each pressure");
    for (const scalarList& row : table)
    {
        require(row.size() == columns, dict, key, "a column for each of kelvinsFromSaturation");
    }
    return table;
}

} // namespace

TablePlace placeAmong(const scalarList& nodes, scalar value)
{
    if (value <= nodes.first())
    {
        return {0, 0};
    }
    const label above = std::upper_bound(nodes.begin(), nodes.end() - 1, value) - nodes.begin();
    const scalar weight = (value - nodes[above - 1]) / (nodes[above] - nodes[above - 1]);
    return {above - 1, min(weight, scalar(1))};
}

PhaseTable::PhaseTable(const dictionary& dict, label pressures)
    : temperatures_(readColumn(dict, "saturationTemperature", pressures)),
      enthalpies_(readColumn(dict, "saturationEnthalpy", pressures)),
      kelvins_(readNodes(dict, "kelvinsFromSaturation")),
      density_(readTable(dict, "density", pressures, kelvins_.size())),
      viscosity_(readTable(dict, "viscosity", pressures, kelvins_.size())),
      conductivity_(readTable(dict, "conductivity", pressures, kelvins_.size())),
      heatCapacity_(readTable(dict, "heatCapacity", pressures, kelvins_.size())),
      meanHeatCapacity_(readTable(dict, "meanHeatCapacity", pressures, kelvins_.size()))
{
}

Properties PhaseTable::at(const TablePlace& row, scalar kelvins) const
{
    const TablePlace column = placeAmong(kelvins_, kelvins);
    const auto from = [&](const List<scalarList>& table)
    {
        return (1 - row.weight) * column.of(table[row.below])
               + row.weight * column.of(table[row.below + 1]);
    };
    return {
        from(density_), from(viscosity_), from(conductivity_), from(heatCapacity_),
        from(meanHeatCapacity_)
    };
}

scalar Isobar::saturatedEnthalpy(scalar quality) const
{
    return (1 - quality) * liquid_.saturationEnthalpy(row_)
           + quality * vapour_.saturationEnthalpy(row_);
}

scalar Isobar::saturationTemperature(scalar quality) const
{
    return (1 - quality) * liquid_.saturationTemperature(row_)
           + quality * vapour_.saturationTemperature(row_);
}

scalar Isobar::meanHeatCapacity(scalar excess) const
{
    return (excess < 0 ? liquid(excess) : vapour(excess)).meanHeatCapacity;
}

scalar Isobar::excessAt(scalar sensibleEnthalpy) const
{
    scalar low = sensibleEnthalpy < 0 ? -widestExcess : 0;
    scalar high = sensibleEnthalpy > 0 ? widestExcess : 0;
    for (label step = 0; step < bisections; ++step)
    {
        const scalar middle = (low + high) / 2;
        (middle * meanHeatCapacity(middle) < sensibleEnthalpy ? low : high) = middle;
    }
    return (low + high) / 2;
}

FluidTables::FluidTables(const dictionary& dict)
    : logPressures_(log(scalarField(readNodes(dict, "pressures")))),
      liquid_(dict.subDict("liquid"), logPressures_.size()),
      vapour_(dict.subDict("vapour"), logPressures_.size())
{
}

Isobar FluidTables::at(scalar pressure) const
{
    return Isobar(liquid_, vapour_, placeAmong(logPressures_, log(max(pressure, SMALL))));
}

bool FluidTables::holds(scalar pressure) const
{
    const scalar logPressure = log(max(pressure, SMALL));
    return logPressures_.first() <= logPressure && logPressure <= logPressures_.last();
}

} // namespace Foam

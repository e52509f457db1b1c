// The fluid's properties, interpolated in the tables of constant/fluidTables.
//
// Each phase has a row for each pressure, and a column for each distance from its own saturation
// temperature: the bubble point for the liquid, and the dew point for the vapour.

#ifndef FluidTables_H
#define FluidTables_H

#include "dictionary.H"
#include "scalarList.H"

namespace Foam
{

// The properties of one phase, in SI units.
struct Properties
{
    scalar density = 0;
    scalar viscosity = 0;
    scalar conductivity = 0;
    scalar heatCapacity = 0;

    // The enthalpy's departure from saturation, over the temperature's.
    scalar meanHeatCapacity = 0;
};

// A place between two entries of a table.
struct TablePlace
{
    label below = 0;
    scalar weight = 0;

    template <class Table> scalar of(const Table& values) const
    {
        return (1 - weight) * values[below] + weight * values[below + 1];
    }
};

// Return the place of a value among rising nodes. Beyond them, it is that of the nearest end.
TablePlace placeAmong(const scalarList& nodes, scalar value);

class PhaseTable
{
public:
    PhaseTable(const dictionary& dict, label pressures);

    scalar saturationTemperature(const TablePlace& row) const { return row.of(temperatures_); }
    scalar saturationEnthalpy(const TablePlace& row) const { return row.of(enthalpies_); }

    // Return the properties at so many kelvins from saturation, into this phase's own region.
    Properties at(const TablePlace& row, scalar kelvins) const;

private:
    scalarList temperatures_;
    scalarList enthalpies_;
    scalarList kelvins_;
    List<scalarList> density_;
    List<scalarList> viscosity_;
    List<scalarList> conductivity_;
    List<scalarList> heatCapacity_;
    List<scalarList> meanHeatCapacity_;
};

// The fluid at one pressure. An `excess` is a temperature above saturation, in K.
class Isobar
{
public:
    Isobar(const PhaseTable& liquid, const PhaseTable& vapour, const TablePlace& row)
        : liquid_(liquid), vapour_(vapour), row_(row)
    {
    }

    Properties liquid(scalar excess) const { return liquid_.at(row_, -excess); }
    Properties vapour(scalar excess) const { return vapour_.at(row_, excess); }

    // Return the enthalpy of saturated liquid and vapour that are mixed at this quality, in J/kg.
    scalar saturatedEnthalpy(scalar quality) const;
    scalar latentHeat() const { return saturatedEnthalpy(1) - saturatedEnthalpy(0); }

    // Return the saturation temperature in K. A blend's glides in proportion to its quality.
    scalar saturationTemperature(scalar quality) const;

    // Return the sensible enthalpy over the excess, in J/(kg K).
    scalar meanHeatCapacity(scalar excess) const;

    // Return the excess at which the enthalpy is so far above saturation, in J/kg.
    scalar excessAt(scalar sensibleEnthalpy) const;

private:
    const PhaseTable& liquid_;
    const PhaseTable& vapour_;
    TablePlace row_;
};

class FluidTables
{
public:
    explicit FluidTables(const dictionary& dict);

    Isobar at(scalar pressure) const;

    // Return whether the tables reach this pressure. Beyond them, `at` gives their nearest row.
    bool holds(scalar pressure) const;

private:
    scalarList logPressures_;
    PhaseTable liquid_;
    PhaseTable vapour_;
};

} // namespace Foam

#endif

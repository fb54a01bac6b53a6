<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x.gcode">
    <comment>G-code</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.gcode"/>
    <glob pattern="*.gco"/>
  </mime-type>
  <mime-type type="application/x-bgcode">
    <comment>Binary G-code</comment>
    <magic>
      <match type="string" offset="0" value="GCDE"/>
    </magic>
    <glob pattern="*.bgcode"/>
  </mime-type>
  <mime-type type="application/x-ufp">
    <comment>Ultimaker print job</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.ufp"/>
  </mime-type>
  <mime-type type="application/x-gcode-3mf">
    <comment>Sliced 3MF</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.gcode.3mf"/>
  </mime-type>
  <mime-type type="application/x-gzgcode">
    <comment>G-code (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.gcode.gz"/>
  </mime-type>
</mime-info>
